/** `tslee/http`: make HTTP requests, and serve them. */
export { HttpAdaptor } from './adaptor.js';
export type { HttpClient, HttpResponse } from './client.js';
export type { HttpContent, HttpMessage } from './content.js';
export { HttpExchange, HttpRequested, type HttpReply } from './exchange.js';
export type { HttpRequest } from './outgoing.js';
