import type { Clock, Timer } from '../../base/clock.js';
import { messageOf } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import { timerValues, type TimerValues } from '../../base/timer-table.js';
import { formatAddress, type Acceptor, type Connection, type Endpoint } from './association.js';
import type { HostAndPort, Path } from './association.js';
import { TRANSPORT_TIMERS, type TransportTimer } from './sctp-options.js';

export interface ClientOptions extends HostAndPort {
  readonly clock: Clock;
  readonly log: Log;
  readonly timers?: Partial<TimerValues<TransportTimer>>;
}

/** One try at connecting. */
export interface Attempt {
  /** Aborts when the try has failed or is given up. Never after `connected`. */
  readonly signal: AbortSignal;
  connected(connection: Connection): void;
  /** Does nothing once the try is over. */
  failed(error: unknown): void;
}

/** Keeps one connection up. After a failure it tries again, with a pause that doubles. */
export abstract class ReconnectingClient<Options extends ClientOptions> implements Endpoint {
  readonly address: string;
  problem: string | undefined;
  protected readonly timers: TimerValues<TransportTimer>;
  private readonly retry: Timer;
  private giveUp: Timer | undefined;
  private accept: Acceptor | undefined;
  private connecting: AbortController | undefined;
  private connection: Connection | undefined;
  private pause = 0;

  constructor(protected readonly options: Options) {
    this.address = formatAddress(options);
    this.timers = timerValues(TRANSPORT_TIMERS, options.timers);
    this.retry = options.clock.timer(() => this.connect());
  }

  /** What it throws or rejects with fails the attempt. */
  protected abstract dial(attempt: Attempt): void | Promise<void>;

  /** Throws if the transport cannot work on this machine. */
  protected prepare(): void {}

  get paths(): readonly Path[] | undefined {
    return this.connection?.paths;
  }

  start(accept: Acceptor): Promise<void> {
    return new Promise((resolve) => {
      this.prepare();
      this.accept = accept;
      this.pause = this.timers.reconnect;
      this.problem = `connecting to ${this.address}`;
      this.connect();
      resolve();
    });
  }

  async stop(): Promise<void> {
    const { connection } = this;
    this.connection = this.problem = undefined;
    this.retry.stop();
    this.abandonAttempt();
    connection?.close('stopped');
    await connection?.closed;
  }

  /** In place of `start`: a single try. Gives a connection for the caller to open at once, or why there is none. */
  async once(): Promise<Connection | string> {
    this.prepare();
    return new Promise((resolve) => this.attempt(resolve));
  }

  private connect(): void {
    this.attempt((outcome) => (typeof outcome === 'string' ? this.failed(outcome) : this.connected(outcome)));
  }

  private attempt(then: (outcome: Connection | string) => void): void {
    const connecting = (this.connecting = new AbortController());
    const failed = (error: unknown): void => {
      if (this.connecting !== connecting) return;
      this.abandonAttempt();
      then((error as NodeJS.ErrnoException).code ?? messageOf(error));
    };
    const connected = (connection: Connection): void => {
      this.giveUp?.stop();
      this.connecting = undefined;
      then(connection);
    };
    this.giveUp = this.options.clock.timer(() => failed(`no answer in ${this.timers.connect} ms`));
    this.giveUp.start(this.timers.connect);
    new Promise<void>((resolve) => resolve(this.dial({ signal: connecting.signal, failed, connected }))).catch(failed);
  }

  private connected(connection: Connection): void {
    const { clock } = this.options;
    const since = clock.now();
    this.problem = undefined;
    this.connection = connection;
    void connection.closed.then((reason) => {
      if (this.connection !== connection) return;
      this.connection = undefined;
      // A peer that accepts and then closes at once is as good as down, so the pause goes on growing.
      if (clock.now() - since >= this.pause) this.pause = this.timers.reconnect;
      this.retryLater(reason);
    });
    connection.open(this.accept!);
  }

  private failed(why: string): void {
    const problem = `cannot connect to ${this.address}: ${why}`;
    if (problem !== this.problem) this.options.log.warn({ address: this.address, why }, 'cannot connect; trying on');
    this.retryLater(problem);
  }

  private abandonAttempt(): void {
    const { connecting } = this;
    this.giveUp?.stop();
    this.connecting = undefined;
    connecting?.abort();
  }

  private retryLater(problem: string): void {
    const { reconnect, reconnectMax } = this.timers;
    this.problem = problem;
    this.retry.start(this.pause);
    this.pause = Math.min(this.pause * 2, Math.max(reconnect, reconnectMax));
  }
}
