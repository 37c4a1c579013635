import type { Variant } from '../mtp/point-code.js';
import { parseAddress, serializeAddress } from './address.js';
import type { SccpAddress } from './service.js';

/** An address's octets, one a character: a short string costs a fifth of what a Buffer does. */
export type AddressOctets = string;

/** A power of two. Each address has one slot, and a newcomer takes it, so a miss costs the same however many differ. */
export const ADDRESS_CACHE_SLOTS = 4096;

const cachedOctets = new Array<AddressOctets>(ADDRESS_CACHE_SLOTS).fill('');
const cachedVariants = new Array<Variant>(ADDRESS_CACHE_SLOTS).fill('itu');
const cachedAddresses = new Array<SccpAddress | undefined>(ADDRESS_CACHE_SLOTS).fill(undefined);

class Adopter {
  constructor(target: object) {
    return target;
  }
}

/**
 * Puts a private field on a plain address. Copies, comparisons and JSON do not see it, and unlike a WeakMap it costs
 * the collector nothing when every dialog has addresses of its own.
 */
class Encoded extends Adopter {
  /** Each private field is slow to add, so the usual variant is not written down. */
  readonly #octets: AddressOctets | Partial<Record<Variant, AddressOctets>>;

  constructor(address: SccpAddress, octets: AddressOctets, variant: Variant) {
    super(address);
    this.#octets = variant === 'itu' ? octets : { [variant]: octets };
  }

  static octetsOf(address: unknown, variant: Variant): AddressOctets | undefined {
    if (typeof address !== 'object' || address === null || !(#octets in address)) return undefined;
    const octets = address.#octets;
    return typeof octets !== 'string' ? octets[variant] : variant === 'itu' ? octets : undefined;
  }
}

/** The frozen address in `buffer[start, end)`. The same octets give the same object, while it stays in the cache. */
export function readAddress(buffer: Buffer, start: number, end: number, path: string, variant: Variant): SccpAddress {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ buffer[at]!, 0x9e3779b1);
  const slot = (hash >>> 20) & (ADDRESS_CACHE_SLOTS - 1);
  const cached = cachedAddresses[slot];
  if (cached && cachedVariants[slot] === variant && matches(cachedOctets[slot]!, buffer, start, end)) return cached;

  const address = parseAddress(buffer, start, end, path, variant);
  const octets = buffer.toString('latin1', start, end);
  new Encoded(address, octets, variant);
  cachedVariants[slot] = variant;
  cachedOctets[slot] = octets;
  return (cachedAddresses[slot] = Object.freeze(address));
}

/** An address that was decoded goes back as it came. Any other is encoded now, and may throw `EncodeError`. */
export function addressOctets(address: SccpAddress, path: string, variant: Variant): AddressOctets {
  return Encoded.octetsOf(address, variant) ?? String.fromCharCode(...serializeAddress(address, path, variant));
}

/** An equal address that is checked and encoded once. Use it for one that many messages will carry. */
export function internAddress(address: SccpAddress, variant: Variant = 'itu'): SccpAddress {
  const octets = Buffer.from(addressOctets(address, 'address', variant), 'latin1');
  return readAddress(octets, 0, octets.length, 'address', variant);
}

function matches(octets: AddressOctets, buffer: Buffer, start: number, end: number): boolean {
  if (octets.length !== end - start) return false;
  for (let i = 0; i < octets.length; i++) if (octets.charCodeAt(i) !== buffer[start + i]) return false;
  return true;
}
