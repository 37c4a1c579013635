import type { Agent } from 'undici';
import { formatDuration, toMs } from '../../base/duration.js';
import { LimitError, TimeoutError, TsleeError, UnavailableError, type Clock, type Tap } from '../../container/index.js';
import type { ClientLimits } from './config.js';
import { ReceivedMessage, type HttpMessage } from './content.js';
import { OriginGate } from './origin-gate.js';
import { prepare, type HttpRequest, type Outgoing } from './outgoing.js';
import { requestBytes, responseBytes, type Ends } from './wire.js';

/** What `@Link(HttpAdaptor)` supplies. */
export interface HttpClient {
  /**
   * Resolves with the whole response, whatever its status. It follows no redirect and never retries. It rejects with
   * `TimeoutError`, `UnavailableError` or `LimitError`, or with `EncodeError` for a request that HTTP cannot carry.
   */
  request(request: HttpRequest): Promise<HttpResponse>;
}

/** A server's answer. */
export interface HttpResponse extends HttpMessage {
  readonly status: number;
  /** Whether the status is 2xx. */
  readonly ok: boolean;
}

function traceRequest(tap: Tap, { origin, method, path, headers, body }: Outgoing): Ends {
  const { host, hostname, port, protocol } = new URL(origin);
  const ends = { layer: 'http', peer: host, remote: `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}` };
  tap.message({
    ...ends,
    direction: 'out',
    bytes: requestBytes(method, path, { headers: { host, ...headers }, body }),
  });
  return ends;
}

/** The client half of one active entity. */
export class PooledClient implements HttpClient {
  readonly counters = { requestsSent: 0, requestsFailed: 0 };
  private readonly gate: OriginGate;
  private readonly underWay = new Set<AbortController>();
  private agent: Promise<Agent> | undefined;

  constructor(
    private readonly limits: ClientLimits,
    private readonly clock: Clock,
  ) {
    this.gate = new OriginGate(limits);
  }

  async request(request: HttpRequest, newTap?: () => Tap | undefined): Promise<HttpResponse> {
    const { signal, timeout = this.limits.timeout } = request;
    signal?.throwIfAborted();
    const outgoing = prepare(request);
    const timeoutMs = toMs(timeout);
    const attempt = new AbortController();
    const giveUp = (): void => attempt.abort(signal?.reason);
    const deadline = this.clock.timer(() => {
      attempt.abort(new TimeoutError(`${outgoing.origin} did not answer within ${formatDuration(timeoutMs)}.`));
    });
    deadline.start(timeoutMs);
    signal?.addEventListener('abort', giveUp);
    this.underWay.add(attempt);
    this.counters.requestsSent++;
    const tap = newTap?.();
    const ends = tap && traceRequest(tap, outgoing);
    try {
      const response = await new Promise<HttpResponse>((resolve, reject) => {
        // undici notices an abort only once it has connected, and the deadline cannot wait for that.
        attempt.signal.addEventListener('abort', () => reject(attempt.signal.reason as Error));
        this.gate.run(outgoing.origin, attempt.signal, () => this.send(outgoing, attempt.signal)).then(resolve, reject);
      });
      if (ends) tap.message({ ...ends, direction: 'in', bytes: responseBytes(response.status, response) });
      tap?.end('completed');
      return response;
    } catch (error) {
      this.counters.requestsFailed++;
      tap?.end(error instanceof TsleeError ? error.code : 'aborted');
      throw error;
    } finally {
      deadline.stop();
      signal?.removeEventListener('abort', giveUp);
      this.underWay.delete(attempt);
    }
  }

  async close(): Promise<void> {
    for (const attempt of this.underWay) attempt.abort(new UnavailableError('The HTTP adaptor was deactivated.'));
    await (await this.agent)?.destroy();
  }

  protected async send(outgoing: Outgoing, signal: AbortSignal): Promise<HttpResponse> {
    const agent = await (this.agent ??= this.makeAgent());
    try {
      signal.throwIfAborted();
      const { statusCode: status, headers, body } = await agent.request({ ...outgoing, signal });
      const message = new ReceivedMessage(headers, await body.bytes());
      return Object.assign(message, { status, ok: status >= 200 && status < 300 });
    } catch (error) {
      throw this.explain(error, outgoing.origin);
    }
  }

  protected tooLarge(origin: string): LimitError {
    const limit = this.limits.maxResponseBytes;
    return new LimitError(`The response from ${origin} is over ${limit} bytes, which is client.maxResponseBytes.`);
  }

  /** undici is slow to load, so a node that makes no request never loads it. */
  private async makeAgent(): Promise<Agent> {
    const { Agent } = await import('undici');
    const { maxConnections: connections, maxResponseBytes: maxResponseSize } = this.limits;
    return new Agent({ connections, maxResponseSize, headersTimeout: 0, bodyTimeout: 0 });
  }

  /** Keeps only the code of undici's error: its other fields can hold what was sent or received. */
  private explain(error: unknown, origin: string): Error {
    const { code, name } = error as NodeJS.ErrnoException;
    if (code === 'UND_ERR_RES_EXCEEDED_MAX_SIZE') return this.tooLarge(origin);
    if (code === 'UND_ERR_SOCKET')
      return new UnavailableError(`${origin} closed the connection before it had answered.`);
    return new UnavailableError(`The request to ${origin} failed (${code ?? name}).`);
  }
}
