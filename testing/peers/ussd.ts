import type { AdaptorType } from '../../container/index.js';
import { MapAdaptor } from '../../resource-adaptors/map/index.js';
import { MobileNetwork } from '../../simulator/mobile-network.js';
import { isEnding, type UssdSession } from '../../simulator/ussd-session.js';
import type { Peer, Stage } from '../stage.js';
import { brief, matches } from '../transcript.js';
import { SccpWire } from './sccp.js';

/** So long that it is the node's timers that a test sees, not the handset's. */
const PATIENCE_MS = 3_600_000;

/** What a handset shows. It acknowledges a `notice` at once. For `failed`, the text says why. */
export interface TestScreen {
  readonly kind: 'waiting' | 'question' | 'notice' | 'final' | 'failed' | 'hungUp';
  readonly text: string;
}

/** A USSD session, from the handset. In each `expect…`, a string is the whole text, and a pattern any part of it. */
export interface TestSession {
  /** What is on the screen now. */
  readonly screen: TestScreen;
  /** All that it has shown, in order. */
  readonly screens: readonly TestScreen[];
  /** Throws unless the service has put this text on the screen. */
  expect(text: string | RegExp): void;
  /** Throws unless the screen waits for a reply. */
  expectQuestion(text?: string | RegExp): void;
  /** Throws unless the service has ended the session with a last screen. */
  expectEnd(text?: string | RegExp): void;
  /** Throws unless the session was refused or aborted. */
  expectFailure(reason?: string | RegExp): void;
  /** Answers the question on the screen. */
  reply(text: string): Promise<void>;
  hangUp(): Promise<void>;
}

const WAITING: TestScreen = { kind: 'waiting', text: '' };
const WORDS = {
  waiting: 'nothing yet: the service has not answered',
  question: 'the question',
  notice: 'the notice',
  final: 'the last screen',
  failed: 'the failure',
  hungUp: 'nothing: it has hung up',
} as const;

const describe = ({ kind, text }: TestScreen): string =>
  kind === 'waiting' || kind === 'hungUp' ? WORDS[kind] : `${WORDS[kind]} ${brief(text)}`;

class Session implements TestSession {
  screen = WAITING;
  readonly screens: TestScreen[] = [];

  constructor(
    private readonly session: UssdSession,
    private readonly msisdn: string,
    private readonly stage: Stage,
  ) {
    void this.watch();
  }

  expect(text: string | RegExp): void {
    this.demand(['question', 'notice', 'final'], 'the screen', text);
  }

  expectQuestion(text?: string | RegExp): void {
    this.demand(['question'], 'a question', text);
  }

  expectEnd(text?: string | RegExp): void {
    this.demand(['final'], 'a last screen', text);
  }

  expectFailure(reason?: string | RegExp): void {
    this.demand(['failed'], 'a failure', reason);
  }

  async reply(text: string): Promise<void> {
    this.demand(['question'], `a question to answer with ${brief(text)}`, undefined);
    this.session.reply(text);
    this.screen = WAITING;
    this.stage.transcript.note(`${this.msisdn} replies ${brief(text)}`);
    await this.stage.settle();
  }

  async hangUp(): Promise<void> {
    this.session.hangUp();
    await this.stage.settle();
  }

  private demand(kinds: readonly TestScreen['kind'][], what: string, text: string | RegExp | undefined): void {
    const { screen, stage } = this;
    stage.transcript.check();
    if (kinds.includes(screen.kind) && matches(screen.text, text)) return;
    const wanted = text === undefined ? what : `${what} ${brief(text)}`;
    const unclaimed = screen.kind === 'failed' && this.screens.length === 1 && /unexpectedDataValue/.test(screen.text);
    const hint = unclaimed ? " That is the answer when no service takes the code: check the handler's `initial`." : '';
    throw stage.transcript.error(`Expected ${wanted}, but the handset shows ${describe(screen)}.${hint}`);
  }

  private async watch(): Promise<void> {
    for (let ended = false; !ended;) {
      const next = await this.session.next();
      this.screens.push((this.screen = { kind: next.kind, text: next.text }));
      this.stage.transcript.note(`${this.msisdn} ${next.kind === 'hungUp' ? 'hangs up' : `sees ${describe(next)}`}`);
      ended = isEnding(next);
    }
  }
}

/**
 * Handsets, which reach the real `map` adaptor through the real MAP and TCAP stacks.
 * @internal
 */
export class UssdPeer implements Peer {
  readonly wire = new SccpWire();
  readonly adaptors: readonly AdaptorType[] = [this.wire.adaptor, MapAdaptor];
  private readonly network: MobileNetwork;

  constructor(private readonly stage: Stage) {
    this.network = new MobileNetwork({ sccp: this.wire.network, clock: stage.clock, timeoutMs: PATIENCE_MS });
  }

  async dial(code: string, from: string | undefined): Promise<TestSession> {
    const handset = this.network.handset(from);
    const session = new Session(handset.dial(code), handset.msisdn, this.stage);
    this.stage.transcript.note(`${handset.msisdn} dials ${code}`);
    await this.stage.settle();
    return session;
  }

  crashed(): void {
    this.wire.cut();
  }
}
