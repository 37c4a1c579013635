import type { SccpAddress, Unitdata } from './service.js';

/**
 * The point code that a reply goes to. After a relay the OPC is the relay's, which would take a message that routes
 * on subsystem for its own. Some peers fill in 0 for no point code.
 */
export function senderOf(calling: SccpAddress, opc: number): number {
  return (calling.routeOn === 'ssn' && calling.pointCode) || opc;
}

/**
 * The last translation on a request's way often leaves our address routing on subsystem. A peer that is reached by
 * global title may be in another network, where only our title can lead its next message back.
 */
export function answerable(message: Unitdata): Unitdata {
  const { called, calling } = message;
  if (called.routeOn !== 'gt' || calling.routeOn !== 'ssn' || !calling.globalTitle) return message;
  return { ...message, calling: { ...calling, routeOn: 'gt' } };
}
