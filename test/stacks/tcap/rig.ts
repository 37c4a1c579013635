import { FakeClock } from '../../../base/fake-clock.js';
import { decodeTcap, encodeTcap, type TcapMessage } from '../../../stacks/tcap/codec.js';
import type { OpenOptions, TcDialog, TcUser } from '../../../stacks/tcap/service.js';
import type { TcapSettings } from '../../../stacks/tcap/settings.js';
import { TcapStack } from '../../../stacks/tcap/stack.js';
import { recordingLog } from '../../support/recording-log.js';
import { SccpWire } from '../../support/sccp-wire.js';

export const CONTEXT = '0.4.0.0.1.0.19.2';
export const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
export const tlv = (tag: string, ...parts: string[]) =>
  tag + hex(parts.join('')).length.toString(16).padStart(2, '0') + parts.join('');
export const idOf = (dialog: TcDialog) => dialog.localId.toString(16).padStart(8, '0');
/** An EXTERNAL in the syntax 2.999, which is for examples. */
export const INFO = hex(tlv('28', '06028837', tlv('a0', '0401aa')));

function componentText(c: any): string {
  const id = c.invokeId ?? c.invocation?.invokeId ?? '-';
  if (c.kind === 'reject') return `${c.origin ? `${c.origin}-` : ''}reject#${id}:${c.problem}`;
  return `${c.kind}${c.last === false ? '-nl' : ''}#${id}`;
}

function messageText({ kind, pAbortCause, dialogue, components = [] }: TcapMessage): string {
  const source = dialogue && 'source' in dialogue ? `:${dialogue.source}` : '';
  const refusal = dialogue?.kind === 'aare' && dialogue.result ? `:refused${dialogue.diagnostic}` : '';
  const portion = dialogue && dialogue.kind + source + refusal;
  return [kind, pAbortCause, portion, ...components.map(componentText)].filter((x) => x !== undefined).join(' ');
}

export class Recorder implements TcUser {
  dialog!: TcDialog;
  last: any;
  private readonly lines: string[] = [];

  onMessage(dialog: TcDialog, message: any) {
    const components = message.components.map((c: any) => ({ ...c, parameter: c.parameter?.toString('hex') }));
    this.note(dialog, [message.kind, ...components.map(componentText)].join(' '), { ...message, components });
  }
  onAbort(dialog: TcDialog, abort: any) {
    this.note(dialog, `abort ${abort.source} ${abort.reason}`, abort);
  }
  onInvokeTimeout(dialog: TcDialog, invocation: any) {
    this.note(dialog, `timeout#${invocation.invokeId}`, { invocation });
  }
  onNotice(dialog: TcDialog, returnCause: number) {
    this.note(dialog, `notice ${returnCause}`, {});
  }
  /** What it heard since the last call. */
  heard() {
    return this.lines.splice(0);
  }
  private note(dialog: TcDialog, line: string, event: any) {
    this.dialog = dialog;
    this.last = { ...event, userInformation: event.userInformation?.map((each: Buffer) => Buffer.from(each)) };
    this.lines.push(line);
  }
}

/** Two stacks on one wire. */
export function rig(settingsA: TcapSettings = {}, settingsB: TcapSettings = {}) {
  const clock = new FakeClock();
  const log = recordingLog();
  const wire = new SccpWire();
  const a = new TcapStack({ sccp: wire.a, clock, log, ...settingsA });
  const b = new TcapStack({ sccp: wire.b, clock, log, ...settingsB });
  const [userA, userB] = [new Recorder(), new Recorder()];
  a.bind(8, { accept: () => userA });
  b.bind(8, { accept: () => userB });
  let seen = 0;

  const open = (options: Partial<OpenOptions> = {}) =>
    a.open(userA, {
      localAddress: a.localAddress(8),
      remoteAddress: b.localAddress(8),
      applicationContext: CONTEXT,
      ...options,
    });

  /** Delivers what waits, and gives the messages since the last call. `>` is from a to b. */
  function ladder() {
    wire.flush();
    const fresh = wire.passed.slice(seen);
    seen = wire.passed.length;
    return fresh.map(({ from, data }) => `${from === 'a' ? '>' : '<'} ${messageText(decodeTcap(data))}`);
  }

  /** Hands a scripted message to one side, and gives its answers, which go nowhere. */
  function script(to: 'a' | 'b', message: string | TcapMessage, overrides = {}) {
    wire.immediate = true;
    const { users } = wire.opposite(to);
    const muted = users.get(8)!;
    users.delete(8);
    seen = wire.passed.length + 1;
    wire.opposite(to).inject(typeof message === 'string' ? hex(message) : encodeTcap(message), 8, overrides);
    users.set(8, muted);
    wire.immediate = false;
    return ladder();
  }

  function established(options: Partial<OpenOptions> = {}) {
    const near = open(options);
    near.begin();
    wire.flush();
    const far = userB.dialog;
    far.continue();
    ladder();
    userA.heard();
    userB.heard();
    return { near, far, ids: tlv('48', idOf(far)) + tlv('49', idOf(near)) };
  }

  const lastSent = () => decodeTcap(wire.passed.at(-1)!.data);
  const leftOver = () => a.dialogCount + b.dialogCount + clock.timerCount;
  return { clock, log, wire, a, b, userA, userB, open, ladder, script, established, lastSent, leftOver };
}
