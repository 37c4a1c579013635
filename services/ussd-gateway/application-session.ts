import { LimitError, type Clock } from 'tslee';
import type { HttpClient, HttpResponse } from 'tslee/http';
import { readReply, type Reply } from './reply.js';
import type { Application } from './targets.js';

export const MAX_INPUTS = 200;
/** An event is sent after the session has ended, when the container gives a handler only so long. */
const LONGEST_EVENT_WAIT = 30_000;

/** What every request of a session says, under the convention's names. */
export interface Caller {
  readonly sessionId: string;
  readonly serviceCode: string;
  readonly phoneNumber: string;
  readonly networkCode: string;
}

/** Those after `error` are of pushes only. */
export const REASONS = [
  ...(['completed', 'noReply', 'hangUp', 'aborted', 'error'] as const),
  ...(['unknownSubscriber', 'absentSubscriber', 'busy', 'barred', 'noRoute', 'hlrTimeout', 'networkError'] as const),
] as const;

/** How a session ended. */
export interface Outcome {
  readonly status: 'Success' | 'Incomplete' | 'Failed';
  readonly reason: (typeof REASONS)[number];
  readonly errorMessage?: string;
}

/** One session, as its HTTP application sees it. */
export class ApplicationSession {
  private readonly startedAt: number;
  private hops = 0;
  private last: Reply | undefined;

  constructor(
    private readonly application: Application & { readonly timeout: number },
    private readonly caller: Caller,
    private readonly inputs: string[],
    private readonly http: HttpClient,
    private readonly clock: Clock,
  ) {
    this.startedAt = clock.now();
  }

  /** Asks for the next screen, after `input` unless it is the first. */
  async step(signal: AbortSignal, input?: string): Promise<Reply> {
    const { url, timeout } = this.application;
    if (input !== undefined) this.inputs.push(input);
    if (this.inputs.length > MAX_INPUTS) throw new LimitError(`The session has had more than ${MAX_INPUTS} inputs.`);
    this.hops++;
    this.last = readReply(await this.post(url, { text: this.inputs.join('*') }, timeout, signal));
    return this.last;
  }

  /** Tells the application how the session ended, if it has an `eventUrl`. */
  async report({ status, reason, errorMessage = '' }: Outcome): Promise<void> {
    const { eventUrl, timeout } = this.application;
    if (eventUrl === undefined) return;
    const event = {
      date: new Date(this.clock.wall()).toISOString().slice(0, 19).replace('T', ' '),
      status,
      reason,
      durationInMillis: Math.round(this.clock.now() - this.startedAt),
      hopsCount: this.hops,
      input: this.inputs.join('*'),
      lastAppResponse: this.last ? `${this.last.end ? 'END' : 'CON'} ${this.last.text}` : '',
      errorMessage,
    };
    const response = await this.post(eventUrl, event, Math.min(timeout, LONGEST_EVENT_WAIT));
    if (!response.ok) throw new Error(`The eventUrl answered with the status ${response.status}.`);
  }

  private post(
    url: string,
    more: Record<string, string | number>,
    timeout: number,
    signal?: AbortSignal,
  ): Promise<HttpResponse> {
    const { format, headers } = this.application;
    const fields = { ...this.caller, ...more };
    const content =
      format === 'json'
        ? { json: { ...fields, inputs: this.inputs } }
        : { form: Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, String(value)])) };
    return this.http.request({ url, headers, timeout, signal, ...content });
  }
}
