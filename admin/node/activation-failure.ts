import { messageOf } from '../../base/errors.js';

type SocketError = NodeJS.ErrnoException & { address?: string; port?: number };

/** Why something could not be opened, and how to mend it. `config` is the key that holds its address. */
export function explainFailure(config: string, failure: unknown): string {
  for (let cause = failure, depth = 0; cause && depth < 10; cause = (cause as Error).cause, depth++) {
    const { code, address, port } = cause as SocketError;
    if (port === undefined) continue;
    const lead = `cannot listen on ${address}:${port}`;
    switch (code) {
      case 'EADDRINUSE':
        return `${lead}: the port is in use, perhaps by another node. Stop that program, change the port under ${config}, or move every port with --port-offset, as in --port-offset 1000.`;
      case 'EACCES':
        return `${lead}: permission denied. Choose a port above 1023 under ${config}.`;
      case 'EADDRNOTAVAIL':
        return `${lead}: this machine has no such address. Change the host under ${config}.`;
    }
  }
  return messageOf(failure);
}
