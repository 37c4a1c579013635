import { readPointCode, type PointCodeSpelling } from '../../../stacks/mtp/point-code.js';
import type { Ss7Entity } from '../adaptor.js';
import type { Target } from './command.js';

/** The states that `show` prints. Each is undefined while the entity is inactive. */
export interface Live {
  listening(server: string): string | undefined;
  asp(name: string | undefined): { state?: string; reason?: string; connected: boolean };
  as(name: string): string | undefined;
  destination(code: PointCodeSpelling): string | undefined;
  point(code: PointCodeSpelling): string | undefined;
  subsystem(code: PointCodeSpelling, ssn: number): string | undefined;
}

const word = (allowed: boolean): string => (allowed ? 'allowed' : 'prohibited');

export function liveOf({ live, config }: Target): Live {
  const view = (live as Ss7Entity | undefined)?.view();
  const codeOf = (code: PointCodeSpelling): number | undefined => readPointCode(code, config.variant);
  const listening = new Map(Object.entries(view?.listening ?? {}));
  const asps = new Map(view?.asps.map((asp) => [asp.name, asp]));
  const ases = new Map(view?.ases.map(({ name, state }) => [name, state]));
  const destinations = new Map(view?.destinations.map(({ dpc, state }) => [dpc, state]));
  const points = new Map(
    view?.sccp?.remotePoints.map((one) => [one.pointCode, word(one.reachable && one.sccpAllowed)]),
  );
  const subsystems = new Map(
    view?.sccp?.remoteSubsystems.map((one) => [`${one.pointCode}/${one.ssn}`, word(one.allowed)]),
  );
  return {
    listening: (server) => listening.get(server),
    asp(name = '') {
      const { state, reason, connections = [] } = asps.get(name) ?? {};
      return { state, reason, connected: connections.length > 0 };
    },
    as: (name) => ases.get(name),
    destination: (code) => destinations.get(codeOf(code)!),
    point: (code) => points.get(codeOf(code)!),
    subsystem: (code, ssn) => subsystems.get(`${codeOf(code)}/${ssn}`),
  };
}
