import { connect, type Socket } from 'node:net';
import type { Timer } from '../../base/clock.js';
import { timerValues, type TimerValues } from '../../base/timer-table.js';
import { formatAddress, type Acceptor, type Endpoint } from './association.js';
import { TcpAssociation } from './tcp-association.js';
import { TCP_TIMERS, type TcpOptions, type TcpTimer } from './tcp-options.js';

/** Keeps one TCP connection up. After a failure it tries again, with a pause that doubles. */
export class TcpClient implements Endpoint {
  readonly address: string;
  problem: string | undefined;
  private readonly timers: TimerValues<TcpTimer>;
  private readonly retry: Timer;
  private readonly giveUp: Timer;
  private accept: Acceptor | undefined;
  private connecting: Socket | undefined;
  private association: TcpAssociation | undefined;
  private pause = 0;

  constructor(private readonly options: TcpOptions) {
    this.address = formatAddress(options);
    this.timers = timerValues(TCP_TIMERS, options.timers);
    this.retry = options.clock.timer(() => this.connect());
    this.giveUp = options.clock.timer(() => this.failed(`no answer in ${this.timers.connect} ms`));
  }

  start(accept: Acceptor): Promise<void> {
    this.accept = accept;
    this.pause = this.timers.reconnect;
    this.problem = `connecting to ${this.address}`;
    this.connect();
    return Promise.resolve();
  }

  async stop(): Promise<void> {
    const { association } = this;
    this.association = this.problem = undefined;
    this.retry.stop();
    this.abandonAttempt();
    association?.close('stopped');
    await association?.closed;
  }

  private connect(): void {
    const { host, port } = this.options;
    const socket = connect({ host, port, allowHalfOpen: true });
    this.connecting = socket;
    this.giveUp.start(this.timers.connect);
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (this.connecting === socket) this.failed(error.code ?? error.message);
    });
    socket.on('connect', () => this.connected(socket));
  }

  private connected(socket: Socket): void {
    const { clock } = this.options;
    const since = clock.now();
    const association = new TcpAssociation(socket, this.options, this.timers);
    this.giveUp.stop();
    this.connecting = this.problem = undefined;
    this.association = association;
    void association.closed.then((reason) => {
      if (this.association !== association) return;
      this.association = undefined;
      // A peer that accepts and then closes at once is as good as down, so the pause goes on growing.
      if (clock.now() - since >= this.pause) this.pause = this.timers.reconnect;
      this.retryLater(reason);
    });
    association.open(this.accept!);
  }

  private failed(why: string): void {
    const problem = `cannot connect to ${this.address}: ${why}`;
    if (problem !== this.problem) this.options.log.warn({ address: this.address, why }, 'cannot connect; trying on');
    this.abandonAttempt();
    this.retryLater(problem);
  }

  private abandonAttempt(): void {
    this.giveUp.stop();
    this.connecting?.destroy();
    this.connecting = undefined;
  }

  private retryLater(problem: string): void {
    const { reconnect, reconnectMax } = this.timers;
    this.problem = problem;
    this.retry.start(this.pause);
    this.pause = Math.min(this.pause * 2, Math.max(reconnect, reconnectMax));
  }
}
