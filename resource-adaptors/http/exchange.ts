import {
  Activity,
  defineActivity,
  defineEvent,
  EncodeError,
  StateError,
  type AbandonReason,
  type ActivityType,
  type EventType,
} from '../../container/index.js';
import { encodeContent, type EncodedContent, type HttpContent, type HttpMessage } from './content.js';

/** A request has arrived, with its whole body. This is the initial event of an `HttpExchange`. */
export const HttpRequested: EventType<HttpRequested, HttpExchange> = defineEvent('http.Requested');
export interface HttpRequested extends HttpMessage {
  /** In upper case. */
  readonly method: string;
  /** Without the query, and still percent-encoded. */
  readonly path: string;
  readonly query: URLSearchParams;
}

/** A response to send. */
export interface HttpReply extends HttpContent {
  /** 200 unless given. */
  readonly status?: number;
}

/** The server's side of one exchange. */
export interface Responder {
  /** Whether a service has responded. */
  responded: boolean;
  readonly request: { readonly malformed: boolean; readonly method: string; readonly path: string };
  /** Sends the response and ends the activity. Without content, the body is the status's own phrase. */
  answer(status: number, reason: string, content?: EncodedContent): void;
}

/** One request and its response. It ends with the reason `disconnected` if the client leaves first. */
export class HttpExchange extends Activity<Responder> {
  /** Sends the response, or a text with status 200, and ends the exchange. It does nothing if that is too late. */
  respond(reply: HttpReply | string): void {
    const { status = 200, ...content } = typeof reply === 'string' ? { body: reply } : reply;
    if (this.subject.responded) throw new StateError('This request has already been answered.');
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new EncodeError('expected a status from 200 to 599.', 'status');
    }
    if (this.ended) return;
    this.subject.answer(status, 'completed', encodeContent(content));
    this.subject.responded = true;
  }
}

const STATUS_WHEN: Readonly<Record<AbandonReason, number>> = {
  unclaimed: 404,
  failed: 500,
  detached: 500,
  overload: 503,
  stopped: 503,
  idle: 504,
};

export const exchangeActivity: ActivityType<Responder, HttpExchange> = defineActivity({
  name: 'http.exchange',
  handle: HttpExchange,
  describe: ({ request: { method, path } }) => ({ method, path }),
  abandon(responder, reason) {
    responder.answer(reason === 'failed' && responder.request.malformed ? 400 : STATUS_WHEN[reason], reason);
  },
});
