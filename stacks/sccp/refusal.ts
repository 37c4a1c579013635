import type { ConnectionMessage } from './connection-codec.js';

// Q.713 §3.15 and §3.14.
const QOS_NOT_AVAILABLE = 0x06;
const UNEQUIPPED_USER = 0x13;
const UNASSIGNED_DESTINATION_REFERENCE = 0x00;

/**
 * The answer of a node that takes no connections, so that no local reference is ever assigned (Q.714 §3.2 and
 * table B.2). A message that does not say whom to answer is discarded, and so is one that ends a connection.
 */
export function refusalOf(
  message: ConnectionMessage,
  isEquipped: (ssn: number) => boolean,
): ConnectionMessage | undefined {
  const { type, called, sourceReference: destinationReference } = message;
  switch (type) {
    case 'CR': {
      const unequipped = called!.routeOn === 'ssn' && !isEquipped(called!.ssn ?? 0);
      return { type: 'CREF', destinationReference, refusalCause: unequipped ? UNEQUIPPED_USER : QOS_NOT_AVAILABLE };
    }
    case 'RLSD':
      return { type: 'RLC', destinationReference, sourceReference: message.destinationReference };
    case 'CC':
    case 'RSR':
    case 'RSC':
    case 'IT':
      return { type: 'ERR', destinationReference, errorCause: UNASSIGNED_DESTINATION_REFERENCE };
    default:
      return undefined;
  }
}
