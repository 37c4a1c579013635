import type { Adaptor, AdaptorContext, AdaptorStatus, PeerStatus } from '../../container/index.js';
import type { M3uaLayout } from '../../stacks/m3ua/options.js';
import { M3uaStack } from '../../stacks/m3ua/stack.js';
import type { M3uaView } from '../../stacks/m3ua/status.js';
import { formatPointCode } from '../../stacks/mtp/point-code.js';
import type { SccpProvider } from '../../stacks/sccp/service.js';
import type { SccpView } from '../../stacks/sccp/settings.js';
import { SccpStack } from '../../stacks/sccp/stack.js';
import type { Endpoint } from '../../stacks/transport/association.js';
import type { AssociationConfig, Ss7Config } from './config.js';
import { endpointOf, pathStatus, SctpEndpoints } from './endpoints.js';
import { M3uaAlarms } from './m3ua-alarms.js';
import { layoutOf } from './m3ua-layout.js';
import { SccpLink } from './sccp-link.js';
import { sccpSettings } from './sccp-settings.js';
import { transportKeys, TRANSPORT_TIMERS } from './sctp-config.js';

/** How everything in an entity stands. An ASP's `connections` are those of its association. */
export interface Ss7View extends M3uaView {
  /** The addresses of the servers and short-form associations that listen, by name. */
  readonly listening: Readonly<Record<string, string>>;
  readonly sccp: SccpView | undefined;
}

/** The short form's endpoints by name, each with the settings that it was made from. */
type ShortEndpoints = ReadonlyMap<string, { readonly from: string; readonly endpoint: Endpoint }>;

/** More than this would drown the rest of a status. The view has them all. */
const MAX_DESTINATIONS_SHOWN = 100;

/** One signalling point: SCCP over M3UA. */
export class Ss7Entity implements Adaptor<Ss7Config, SccpProvider> {
  private readonly sccp: SccpLink;
  private readonly sctp: SctpEndpoints;
  private readonly alarms: M3uaAlarms;
  private short: ShortEndpoints = new Map();
  /** The latest activation's. */
  private m3ua: M3uaStack | undefined;
  private config: Ss7Config | undefined;
  private active = false;
  /** The totals of earlier activations. */
  private carried: Readonly<Record<string, number>> = {};

  constructor(private readonly context: AdaptorContext) {
    this.sccp = new SccpLink(context.name);
    this.sctp = new SctpEndpoints(context);
    this.alarms = new M3uaAlarms(context);
  }

  async activate(config: Ss7Config): Promise<void> {
    const { clock, log } = this.context;
    const settings = sccpSettings(config);
    try {
      this.short = this.shortEndpoints(config, new Map());
      await this.sctp.apply(config.sctp);
      const onChange = (): void => void this.alarms.review();
      const mtp = new M3uaStack({ ...this.layout(config, this.short), clock, log, onChange });
      this.carried = this.counters();
      this.m3ua = mtp;
      this.config = config;
      this.sccp.stack = new SccpStack({ ...settings, mtp, clock, log, subsystems: this.sccp.subsystems });
      await mtp.start();
      this.alarms.watch({ config, stack: mtp });
      this.active = true;
    } catch (error) {
      await this.deactivate();
      throw error;
    }
  }

  async reconfigure(config: Ss7Config): Promise<boolean> {
    const [before, stack] = [this.config!, this.m3ua!];
    if (config.variant !== before.variant) return false;
    const settings = sccpSettings(config);
    const short = this.shortEndpoints(config, this.short);
    try {
      await this.rearrange(config, short);
      this.sccp.stack!.reconfigure(settings);
    } catch (error) {
      await this.rearrange(before, this.short);
      throw error;
    }
    this.config = config;
    this.short = short;
    this.alarms.watch({ config, stack });
    return true;
  }

  async deactivate(): Promise<void> {
    this.active = false;
    this.alarms.watch(undefined);
    await this.m3ua?.stop();
    await this.sctp.stop();
    this.sccp.stack?.reset();
  }

  link(): SccpProvider {
    return this.sccp;
  }

  view(): Ss7View {
    const m3ua = this.m3ua?.view() ?? { asps: [], ases: [], destinations: [] };
    return { ...m3ua, listening: this.listening(), sccp: this.sccp.stack?.view() };
  }

  status(): AdaptorStatus {
    const view = this.m3ua?.view();
    const queued = view?.ases.reduce((sum, server) => sum + server.queued, 0) ?? 0;
    const peers = view ? [...peersOf(view, this.config!), ...pathStatus(this.short), ...this.sctp.paths()] : [];
    return { listening: this.listening(), peers, counters: this.counters(), gauges: { m3uaPending: queued } };
  }

  private async rearrange(config: Ss7Config, short: ShortEndpoints): Promise<void> {
    await this.sctp.apply(config.sctp);
    await this.m3ua!.reconfigure(this.layout(config, short));
  }

  private layout(config: Ss7Config, short: ShortEndpoints): M3uaLayout {
    return layoutOf(config, {
      short: (name) => short.get(name)!.endpoint,
      long: (name) => this.sctp.get(name)!,
      tap: () => this.context.tap('adaptor'),
    });
  }

  private shortEndpoints({ associations = {} }: Ss7Config, old: ShortEndpoints): ShortEndpoints {
    return new Map(
      Object.entries(associations).map(([name, association]) => {
        const [from, kept] = [transportOf(association), old.get(name)];
        return [name, kept?.from === from ? kept : { from, endpoint: endpointOf(name, association, this.context) }];
      }),
    );
  }

  private listening(): Record<string, string> {
    if (!this.active) return {};
    const open = Object.entries(this.config!.associations ?? {}).filter(
      ([, one]) => one.listen && one.started !== false,
    );
    const short = open.map(([name]) => [name, this.short.get(name)!.endpoint.address] as const);
    return { ...Object.fromEntries(short), ...this.sctp.listening() };
  }

  private counters(): Record<string, number> {
    const totals = { ...this.carried };
    for (const [layer, counters] of Object.entries({ m3ua: this.m3ua?.counters, sccp: this.sccp.stack?.counters })) {
      for (const [name, count] of Object.entries<number>({ ...counters })) {
        const key = layer + name[0]!.toUpperCase() + name.slice(1);
        totals[key] = (totals[key] ?? 0) + count;
      }
    }
    return totals;
  }
}

/** What an endpoint is made from, so that a change to M3UA alone keeps the connection. */
function transportOf(association: AssociationConfig): string {
  const pick = (from: object, keys: object): unknown[] =>
    Object.keys(keys).map((key) => Reflect.get(from, key) as unknown);
  return JSON.stringify([pick(association, transportKeys), pick(association.timers, TRANSPORT_TIMERS)]);
}

/** An entry of the short form is one row, and its destinations show only when they differ from it. */
function peersOf({ asps, ases, destinations }: M3uaView, { associations = {}, variant }: Ss7Config): PeerStatus[] {
  const isShort = (name: string): boolean => Object.hasOwn(associations, name);
  const active = new Set(ases.filter(({ state }) => state === 'active').map(({ name }) => name));
  const shown = destinations.filter(({ routes, state, congestion }) => {
    const names = routes.flatMap((route) => route.ases);
    const troubled = state !== 'available' || congestion > 0;
    return !names.every(isShort) || (troubled && names.some((name) => active.has(name)));
  });
  shown.sort((a, b) => Number(a.state === 'available') - Number(b.state === 'available'));
  return [
    ...asps.map(({ name, state, address, reason, paths = [] }) => {
      const lost = paths.filter((path) => path.state === 'down').map(({ host }) => `the path to ${host} is down`);
      return { name, up: state === 'active', state, address, reason: reason ?? (lost.join('; ') || undefined) };
    }),
    ...ases
      .filter(({ name }) => !isShort(name))
      .map(({ name, state, reason }) => ({ name: `AS ${name}`, up: state === 'active', state, reason })),
    ...shown.slice(0, MAX_DESTINATIONS_SHOWN).map(({ dpc, state, congestion, reason }) => ({
      name: `DPC ${dpc}`,
      up: state !== 'unavailable',
      state: congestion > 0 ? `${state}, congestion level ${congestion}` : state,
      address: formatPointCode(dpc, variant),
      reason,
    })),
  ];
}
