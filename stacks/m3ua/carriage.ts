import { M3UA_FRAMING } from './codec.js';

/** What a transport must know to carry M3UA. The payload protocol identifier is that of RFC 4666 §7.1. */
export const M3UA_CARRIAGE = { framing: M3UA_FRAMING, maxLength: M3UA_FRAMING.maxLength, ppid: 3 } as const;
