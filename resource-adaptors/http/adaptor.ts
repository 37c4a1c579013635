import {
  defineAdaptor,
  UnavailableError,
  type Adaptor,
  type AdaptorContext,
  type AdaptorStatus,
  type AdaptorType,
  type LinkUser,
} from '../../container/index.js';
import { PooledClient, type HttpClient } from './client.js';
import { httpConfig, type HttpConfig } from './config.js';
import { HttpServer } from './server.js';

class HttpEntity implements Adaptor<HttpConfig, HttpClient> {
  private client: PooledClient | undefined;
  private server: HttpServer | undefined;

  constructor(private readonly context: AdaptorContext) {}

  async activate(config: HttpConfig): Promise<void> {
    if (config.listen) {
      const server = new HttpServer(config.server, this.context);
      await server.listen(config.listen);
      this.server = server;
    }
    this.client = new PooledClient(config.client, this.context.clock);
  }

  /** The client goes on working, since sessions that are finishing need it. */
  drain(): void {
    this.server?.drain();
  }

  resume(): void {
    this.server?.drain(false);
  }

  async deactivate(): Promise<void> {
    const { client, server } = this;
    this.client = this.server = undefined;
    await Promise.all([client?.close(), server?.close()]);
  }

  link(user?: LinkUser): HttpClient {
    return {
      request: (request) =>
        this.client?.request(request, () => user?.tap() ?? this.context.tap('adaptor')) ??
        Promise.reject(new UnavailableError(`The adaptor entity '${this.context.name}' is not active.`)),
    };
  }

  status(): AdaptorStatus {
    const { client, server } = this;
    return {
      listening: server ? { http: server.address } : {},
      counters: { ...client?.counters, ...server?.counters },
    };
  }
}

/** The adaptor type `http`. Its link makes requests; with `listen` configured, it also fires `HttpRequested`. */
export const HttpAdaptor: AdaptorType<HttpConfig, HttpClient> = defineAdaptor({
  type: 'http',
  drainsLast: true,
  config: httpConfig,
  layers: { http: async () => (await import('./trace-layer.js')).httpLayer },
  create: (context) => new HttpEntity(context),
});
