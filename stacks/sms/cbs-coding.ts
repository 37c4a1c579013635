import type { Alphabet } from './alphabet.js';

/** What a cell-broadcast data coding scheme says of its octets. */
export interface CbsCoding {
  /** `data` is 8-bit data, or a format that is not plain text: compressed, with a header, I1 or WAP. */
  readonly alphabet: Alphabet | 'data';
  /** Whether the octets start with a two-letter language. */
  readonly languagePrefix: boolean;
}

const GSM7: CbsCoding = Object.freeze({ alphabet: 'gsm7', languagePrefix: false });
const UCS2: CbsCoding = Object.freeze({ alphabet: 'ucs2', languagePrefix: false });
const DATA: CbsCoding = Object.freeze({ alphabet: 'data', languagePrefix: false });
const GSM7_AFTER_LANGUAGE: CbsCoding = Object.freeze({ alphabet: 'gsm7', languagePrefix: true });
const UCS2_AFTER_LANGUAGE: CbsCoding = Object.freeze({ alphabet: 'ucs2', languagePrefix: true });
const GENERAL = [GSM7, DATA, UCS2, GSM7];

/** Reads a data coding scheme of USSD or cell broadcast (TS 23.038 §5), where reserved values mean GSM 7-bit. */
export function cbsCoding(dcs: number): CbsCoding {
  switch (dcs >> 4) {
    case 0x1:
      return dcs === 0x10 ? GSM7_AFTER_LANGUAGE : dcs === 0x11 ? UCS2_AFTER_LANGUAGE : GSM7;
    case 0x4:
    case 0x5:
      return GENERAL[(dcs >> 2) & 3]!;
    case 0x6:
    case 0x7:
    case 0x9:
    case 0xd:
    case 0xe:
      return DATA;
    case 0xf:
      return dcs & 0x04 ? DATA : GSM7;
    default:
      return GSM7;
  }
}
