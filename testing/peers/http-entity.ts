import { STATUS_CODES } from 'node:http';
import { UnavailableError, type Adaptor, type AdaptorContext, type AdaptorType } from '../../container/index.js';
import { PooledClient, type HttpClient, type HttpResponse } from '../../resource-adaptors/http/client.js';
import type { HttpConfig } from '../../resource-adaptors/http/config.js';
import { encodeContent, ReceivedMessage, type EncodedContent } from '../../resource-adaptors/http/content.js';
import { exchangeActivity, HttpRequested, type Responder } from '../../resource-adaptors/http/exchange.js';
import type { ReceivedRequest } from '../../resource-adaptors/http/incoming.js';
import { HttpAdaptor } from '../../resource-adaptors/http/index.js';
import type { Outgoing } from '../../resource-adaptors/http/outgoing.js';

type Send = (outgoing: Outgoing, signal: AbortSignal) => Promise<HttpResponse>;

export function responseOf(status: number, content?: EncodedContent): HttpResponse {
  const { headers, body = new Uint8Array() } = content ?? encodeContent({ body: `${STATUS_CODES[status]}\n` });
  return Object.assign(new ReceivedMessage(headers, body), { status, ok: status >= 200 && status < 300 });
}

/** The real client, with its checks, queues and deadlines, but not its connections. */
class SocketlessClient extends PooledClient {
  constructor(
    private readonly config: HttpConfig,
    context: AdaptorContext,
    private readonly deliver: Send,
  ) {
    super(config.client, context.clock);
  }

  protected override async send(outgoing: Outgoing, signal: AbortSignal): Promise<HttpResponse> {
    signal.throwIfAborted();
    const response = await this.deliver(outgoing, signal);
    if (response.body.length > this.config.client.maxResponseBytes) throw this.tooLarge(outgoing.origin);
    return response;
  }
}

/** An `http` entity whose two halves lead to the test. It serves whether or not it has `listen`. */
export class SocketlessEntity implements Adaptor<HttpConfig, HttpClient> {
  private config!: HttpConfig;
  private client: SocketlessClient | undefined;

  constructor(
    private readonly context: AdaptorContext,
    private readonly active: Map<string, SocketlessEntity>,
    private readonly send: Send,
  ) {}

  activate(config: HttpConfig): void {
    const { context, active } = this;
    this.config = config;
    this.client = new SocketlessClient(config, context, (...args) =>
      active.get(context.name) === this ? this.send(...args) : new Promise(() => undefined),
    );
    active.set(context.name, this);
  }

  async deactivate(): Promise<void> {
    this.active.delete(this.context.name);
    await this.client?.close();
    this.client = undefined;
  }

  link(): HttpClient {
    return {
      request: (request) =>
        this.client?.request(request) ??
        Promise.reject(new UnavailableError(`The adaptor entity '${this.context.name}' is not active.`)),
    };
  }

  async receive(request: ReceivedRequest): Promise<HttpResponse> {
    const { maxBodyBytes, respondTimeout } = this.config.server;
    if (request.body.length > maxBodyBytes) return responseOf(413);
    return new Promise((resolve) => {
      const answer: Responder['answer'] = (status, reason, content) => {
        resolve(responseOf(status, content));
        activity.end(reason);
      };
      const responder = { request, responded: false, answer };
      const activity = this.context.startActivity(exchangeActivity, responder, { idleLimit: respondTimeout });
      activity.fire(HttpRequested, request);
    });
  }
}

/** Stands in for the `http` type. `active` lists its entities while they are. */
export function socketlessHttp(active: Map<string, SocketlessEntity>, send: Send): AdaptorType<HttpConfig, HttpClient> {
  return { ...HttpAdaptor, create: (context) => new SocketlessEntity(context, active, send) };
}
