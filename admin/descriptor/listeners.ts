import type { AdaptorEntry } from './entries.js';
import { isMap, pathText, type Path, type Plain } from './plain.js';
import type { Problem } from './problem.js';
import { Shape } from './shape.js';

interface Listener {
  readonly path: Path;
  readonly host: string;
  readonly port: number;
  /** Each has ports of its own. It is the `transport` that stands beside the address, if one does. */
  readonly transport: Plain;
}

function listenersIn(given: Plain | undefined, shape: Shape, path: Path, transport: Plain = 'tcp'): Listener[] {
  if (!shape.mayListen) return [];
  const value = given ?? shape.default;
  if (Array.isArray(value)) return value.flatMap((item, at) => listenersIn(item, shape.child(at), [...path, at]));
  if (!isMap(value)) return [];
  const narrowed = shape.narrow(value);
  if (shape.listen) {
    const { host = narrowed.child('host').default, port } = value;
    if (typeof host !== 'string' || typeof port !== 'number' || port < 1 || port > 65535) return [];
    return [{ path, host: host === 'localhost' ? '127.0.0.1' : host, port, transport }];
  }
  const keys = new Set([...Object.keys(value), ...(narrowed.unambiguous ? narrowed.keys : [])]);
  const beside = value['transport'] ?? narrowed.child('transport').default;
  return [...keys].flatMap((key) => listenersIn(value[key], narrowed.child(key), [...path, key], beside));
}

const covers = (host: string, other: string): boolean =>
  host === other || host === '::' || (host === '0.0.0.0' && !other.includes(':'));

/** Finds two active listeners on one port, and ports that the offset takes out of range. */
export function listenerProblems(adaptors: readonly AdaptorEntry[], portOffset: number): Problem[] {
  const problems: Problem[] = [];
  const byPort = new Map<number, Listener[]>();
  for (const { type, config, path, active } of adaptors) {
    if (!type || !active) continue;
    for (const listener of listenersIn(config?.input, Shape.of(type.config), [...path, 'config'])) {
      const { host, port, transport } = listener;
      const report = (message: string): number => problems.push({ path: [...listener.path, 'port'], message });
      const earlier = byPort.get(port) ?? [];
      const rival = earlier.find(
        (other) => other.transport === transport && (covers(host, other.host) || covers(other.host, host)),
      );
      if (rival) report(`${pathText(rival.path)} listens on port ${port} too. Give one of them another port.`);
      else byPort.set(port, [...earlier, listener]);
      if (port + portOffset > 65535) report(`Port ${port} plus the port offset is past 65535. Lower one of them.`);
    }
  }
  return problems;
}
