import { fitUssd } from 'tslee/sms';

/** A key and what the screen says that it does. */
export interface Key {
  readonly key: string;
  readonly label: string;
}

export interface Paging {
  readonly maxOctets: number;
  readonly more: Key;
  readonly back: Key;
}

export function footer(...keys: Key[]): string {
  return keys.map(({ key, label }) => `\n${key} ${label}`).join('');
}

/** Splits a text into screens, each with its keys. The last page of a final text has none: it cannot be answered. */
export function paginate(text: string, { maxOctets, more, back }: Paging, final: boolean): string[] {
  const pages: string[] = [];
  for (let rest = text.trimEnd(); ;) {
    const keys = pages.length > 0 ? [back] : [];
    const closing = final ? '' : footer(...keys);
    // No screen holds more, so the rest of a long text need not be measured.
    const head = rest.slice(0, maxOctets * 2);
    if (fitUssd(head, maxOctets, closing) === rest.length) return [...pages, rest + closing];
    const continuing = footer(more, ...keys);
    const room = fitUssd(head, maxOctets, continuing);
    if (room === 0) throw new RangeError(`A screen of ${maxOctets} octets has no room beside the paging keys.`);
    const end = breakAt(head, room);
    pages.push(rest.slice(0, end) + continuing);
    rest = rest.slice(/[\n ]/.test(rest.charAt(end)) ? end + 1 : end);
  }
}

const graphemes = new Intl.Segmenter();

/** After the last whole line that fits; failing that, word; failing that, character with its accents. */
function breakAt(text: string, room: number): number {
  const line = text.lastIndexOf('\n', room);
  const [nextLine] = text.slice(line + 1).split('\n', 1);
  // A line too long for any page may as well start on this one.
  if (line > 0 && nextLine!.length <= room) return line;
  const word = Math.max(text.lastIndexOf(' ', room), line);
  if (word > 0) return word;
  return graphemes.segment(text).containing(room)?.index || room;
}
