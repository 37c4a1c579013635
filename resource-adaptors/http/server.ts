import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import {
  LimitError,
  UnavailableError,
  type AdaptorContext,
  type ListenAddress,
  type Tap,
} from '../../container/index.js';
import type { ServerLimits } from './config.js';
import { encodeContent, type EncodedContent } from './content.js';
import { exchangeActivity, HttpRequested, type Responder } from './exchange.js';
import { readBody, ReceivedRequest } from './incoming.js';
import { endsOf, requestBytes, responseBytes } from './wire.js';

/** The server half of one active entity: each request becomes an activity. */
export class HttpServer {
  readonly counters = { requestsReceived: 0, requestsRefused: 0 };
  private readonly server: Server;
  private readonly unanswered = new Set<ServerResponse>();
  private draining = false;

  constructor(
    private readonly limits: ServerLimits,
    private readonly context: AdaptorContext,
  ) {
    this.server = createServer({
      headersTimeout: limits.receiveTimeout,
      requestTimeout: limits.receiveTimeout,
      connectionsCheckingInterval: Math.min(limits.receiveTimeout, 1000),
    });
    this.server.maxConnections = limits.maxConnections;
    this.server.on('request', (request, response) => {
      this.receive(request, response).catch((err: unknown) => {
        context.log.debug({ err }, 'a request was cut short');
        response.destroy();
      });
    });
  }

  get address(): string {
    const { address, family, port } = this.server.address() as AddressInfo;
    return family === 'IPv6' ? `[${address}]:${port}` : `${address}:${port}`;
  }

  async listen({ host, port: configured }: ListenAddress): Promise<void> {
    const port = this.context.listenPort(configured);
    try {
      await once(this.server.listen(port, host), 'listening');
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new UnavailableError(`Cannot listen on ${host}:${port} (${code}). Free it, or change 'listen'.`, { cause });
    }
    this.server.on('error', (err) => this.context.log.error({ err }, 'a connection could not be accepted'));
  }

  drain(draining: boolean = true): void {
    this.draining = draining;
  }

  async close(): Promise<void> {
    // Lets the last responses leave.
    await setImmediate();
    const closed = once(this.server.close(), 'close');
    this.server.closeAllConnections();
    await closed;
  }

  private async receive(request: IncomingMessage, response: ServerResponse): Promise<void> {
    this.counters.requestsReceived++;
    const body = await readBody(request, this.limits.maxBodyBytes);
    const refused = !body || this.draining || this.unanswered.size >= this.limits.maxRequests;
    const tap = this.context.tap(refused ? 'adaptor' : undefined);
    const { method = 'GET', url = '/', headers, socket } = request;
    tap?.message({ ...endsOf(socket), direction: 'in', bytes: requestBytes(method, url, { headers, body }) });
    if (refused) return this.refuse(response, body ? 503 : 413, tap);
    try {
      this.startExchange(new ReceivedRequest(request, body), response, tap);
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.refuse(response, 503, tap);
    }
  }

  private startExchange(request: ReceivedRequest, response: ServerResponse, tap: Tap | undefined): void {
    const end = (reason: string): void => {
      this.unanswered.delete(response);
      activity.end(reason);
    };
    const responder: Responder = {
      request,
      responded: false,
      answer: (status, reason, content) => {
        this.send(response, status, tap, content);
        activity.responded();
        end(reason);
      },
    };
    const activity = this.context.startActivity(exchangeActivity, responder, {
      idleLimit: this.limits.respondTimeout,
      tap,
    });
    this.unanswered.add(response);
    response.on('close', () => end('disconnected'));
    activity.requested();
    activity.fire(HttpRequested, request);
  }

  private refuse(response: ServerResponse, status: number, tap: Tap | undefined): void {
    this.counters.requestsRefused++;
    this.send(response, status, tap);
    tap?.end('refused');
  }

  private send(response: ServerResponse, status: number, tap: Tap | undefined, content?: EncodedContent): void {
    const { headers, body } = content ?? encodeContent({ body: `${STATUS_CODES[status]}\n` });
    response.statusCode = status;
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    if (this.draining) response.setHeader('connection', 'close');
    // A client that stops reading loses its connection.
    response.setTimeout(this.limits.receiveTimeout);
    tap?.message({ ...endsOf(response.req.socket), direction: 'out', bytes: responseBytes(status, { headers, body }) });
    response.end(body);
  }
}
