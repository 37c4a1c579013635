import { gsm7Length, septetsOfUnit } from './gsm7.js';

/** The alphabets that carry text. */
export type Alphabet = 'gsm7' | 'ucs2';

/** GSM 7-bit if it has every character of the text, and otherwise UCS-2. */
export function chooseAlphabet(text: string): Alphabet {
  return gsm7Length(text) === undefined ? 'ucs2' : 'gsm7';
}

/**
 * The length of the longest start of `text` that takes at most `room` septets (GSM 7-bit) or code units (UCS-2).
 * It splits neither an escape nor a surrogate pair, and stops at a character that the alphabet lacks.
 */
export function fitText(text: string, alphabet: Alphabet, room: number): number {
  if (alphabet === 'ucs2') {
    const end = Math.max(0, Math.min(text.length, Math.floor(room)));
    return end > 0 && text.codePointAt(end - 1)! > 0xffff ? end - 1 : end;
  }
  for (let i = 0; i < text.length; i++) {
    const size = septetsOfUnit(text.charCodeAt(i));
    room -= size;
    if (size === 0 || room < 0) return i;
  }
  return text.length;
}
