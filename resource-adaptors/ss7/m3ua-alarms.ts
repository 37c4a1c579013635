import type { Timer } from '../../base/clock.js';
import type { AdaptorContext, AlarmLevel } from '../../container/index.js';
import type { M3uaStack } from '../../stacks/m3ua/stack.js';
import type { Ss7Config } from './config.js';

/** How long a fault lasts before it is raised, so that a normal start raises nothing. Reasons are renewed as often. */
export const ALARM_DELAY_MS = 2000;

type Faults = Map<string, { readonly level: AlarmLevel; readonly message: string }>;

/** A listener of the short form serves whoever comes, so that having nobody is no fault. */
function faultsOf({ associations = {}, m3ua, sctp }: Ss7Config, stack: M3uaStack): Faults {
  const faults: Faults = new Map();
  for (const { name, state, reason, registered } of stack.serverStatus()) {
    const short = Object.hasOwn(associations, name) ? associations[name] : undefined;
    const idle = short && (short.started === false || short.listen);
    if (state === 'active' || registered || idle) continue;
    const [id, what] = short ? ['association', 'association'] : ['as', 'application server'];
    faults.set(`${id}:${name}`, { level: 'major', message: `The ${what} '${name}' is ${state}: ${reason}.` });
  }
  for (const { name, state, reason, started, ases, address } of stack.status()) {
    const association = Object.hasOwn(m3ua.asps, name) ? m3ua.asps[name]!.association : undefined;
    if (!association || !sctp.associations[association]?.connect) continue;
    if (state !== 'down' || !started || ases.length === 0) continue;
    const message = `The association '${association}' of the ASP '${name}' to ${address} is down: ${reason}.`;
    faults.set(`asp:${name}`, { level: 'minor', message });
  }
  return faults;
}

/** Keeps an alarm raised for each application server, and each association that we connect, while it is down. */
export class M3uaAlarms {
  private readonly raised = new Map<string, string>();
  private readonly timer: Timer;
  private watched: { readonly config: Ss7Config; readonly stack: M3uaStack } | undefined;

  constructor(private readonly context: Pick<AdaptorContext, 'alarms' | 'clock'>) {
    this.timer = context.clock.timer(() => this.raise());
  }

  /** With nothing to watch, it clears them all. */
  watch(watched: M3uaAlarms['watched']): void {
    this.watched = watched;
    this.review();
  }

  /** Clears what is over. */
  review(): Faults {
    const faults = this.watched ? faultsOf(this.watched.config, this.watched.stack) : (new Map() as Faults);
    for (const id of this.raised.keys()) {
      if (faults.has(id)) continue;
      this.raised.delete(id);
      this.context.alarms.clear(id);
    }
    if (faults.size === 0) this.timer.stop();
    else if (!this.timer.running) this.timer.start(ALARM_DELAY_MS);
    return faults;
  }

  private raise(): void {
    for (const [id, { level, message }] of this.review()) {
      if (this.raised.get(id) !== message) this.context.alarms.raise(id, level, message);
      this.raised.set(id, message);
    }
  }
}
