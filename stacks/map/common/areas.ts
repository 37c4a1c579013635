import { asn, type Schema } from '../../asn1/index.js';
import { at } from './members.js';
import { asHex } from './strings.js';

// Networks, areas and cells: a PLMN id (TS 24.008 §10.5.1.3), then numbers.

/** A network, by its country code and its network code of two or three digits. */
export interface Plmn {
  mcc: string;
  mnc: string;
}

const PLMN_OCTETS = 3;

// A node with no valid area sends nibbles that are not digits. They show as hex, so the message is not lost.
function readPlmn(octets: Buffer): Plmn {
  const [mcc2, mcc1, mnc3, mcc3, mnc2, mnc1] = octets.toString('hex', 0, PLMN_OCTETS);
  return { mcc: `${mcc1}${mcc2}${mcc3}`, mnc: `${mnc1}${mnc2}${mnc3 === 'f' ? '' : mnc3}` };
}

function writePlmn(plmn: Plmn): Buffer {
  const { mcc, mnc }: Partial<Plmn> = plmn ?? {};
  if (typeof mcc !== 'string' || !/^[\da-f]{3}$/.test(mcc)) throw new Error("give 'mcc' as a string of 3 digits");
  if (typeof mnc !== 'string' || !/^[\da-f]{2,3}$/.test(mnc))
    throw new Error("give 'mnc' as a string of 2 or 3 digits");
  return Buffer.from([mcc[1], mcc[0], mnc[2] ?? 'f', mcc[2], mnc[1], mnc[0]].join(''), 'hex');
}

function writeNumber(name: string, value: number, width: number): Buffer {
  const most = 256 ** width - 1;
  if (!Number.isInteger(value) || value < 0 || value > most) throw new Error(`give '${name}' from 0 to ${most}`);
  const octets = Buffer.alloc(width);
  octets.writeUIntBE(value, 0, width);
  return octets;
}

/** `widths` gives the octets of each number that follows the PLMN id. */
function area<Name extends string>(widths: Record<Name, number>): Schema<Plmn & Record<Name, number>> {
  const parts = Object.entries(widths) as [Name, number][];
  const size = parts.reduce((sum, [, width]) => sum + width, PLMN_OCTETS);
  return asn.octetString({ size }).convert<Plmn & Record<Name, number>>({
    decode(octets) {
      const numbers = {} as Record<Name, number>;
      let offset = PLMN_OCTETS;
      for (const [name, width] of parts) {
        numbers[name] = octets.readUIntBE(offset, width);
        offset += width;
      }
      return { ...readPlmn(octets), ...numbers };
    },
    encode: (value) =>
      Buffer.concat([writePlmn(value), ...parts.map(([name, width]) => writeNumber(name, value[name], width))]),
  });
}

export const PlmnId: Schema<Plmn> = area({});
export const LaiFixedLength = area({ lac: 2 });
export const CellGlobalIdOrServiceAreaIdFixedLength = area({ lac: 2, cellId: 2 });
export const RaIdentity = area({ lac: 2, rac: 1 });
export const TaId = area({ tac: 2 });
export const NrTaId = area({ tac: 3 });
export const EUtranCgi = area({ cellId: 4 });

/** Its 36-bit cell identity stays hex, since the standards put the four spare bits at either end. */
export const NrCgi = asn.octetString({ size: 8 }).convert<Plmn & { cellIdentity: string }>({
  decode: (octets) => ({ ...readPlmn(octets), cellIdentity: octets.toString('hex', PLMN_OCTETS) }),
  encode: (cell) => Buffer.concat([writePlmn(cell), asHex.encode(cell.cellIdentity)]),
});

/** A location area, with a cell or without. */
export const GlobalCellId = asn.octetString({ size: [5, 7] }).convert<Plmn & { lac: number; cellId?: number }>({
  decode(octets) {
    if (octets.length === 6) throw new Error('a cell identity takes 2 octets');
    const lai = { ...readPlmn(octets), lac: octets.readUInt16BE(3) };
    return octets.length === 5 ? lai : { ...lai, cellId: octets.readUInt16BE(5) };
  },
  encode(cell) {
    const parts = [writePlmn(cell), writeNumber('lac', cell.lac, 2)];
    if (cell.cellId !== undefined) parts.push(writeNumber('cellId', cell.cellId, 2));
    return Buffer.concat(parts);
  },
});

export const CellGlobalIdOrServiceAreaIdOrLai = asn.choice({
  cellGlobalIdOrServiceAreaIdFixedLength: at(0, CellGlobalIdOrServiceAreaIdFixedLength),
  laiFixedLength: at(1, LaiFixedLength),
});
