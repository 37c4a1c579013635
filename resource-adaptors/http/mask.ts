import { unescape } from 'node:querystring';
import { messageBytes, splitMessage } from './wire.js';

const MASK = '********';

/** The only headers whose values a trace shows. */
export const HARMLESS_HEADERS: ReadonlySet<string> = new Set(
  `accept accept-charset accept-encoding accept-language age allow cache-control connection content-encoding
  content-language content-length content-type date expires host keep-alive last-modified retry-after server user-agent
  vary`.split(/\s+/),
);

/** Within any name, and as a whole word of one. */
const SECRET_PART =
  /passw|passphrase|passcode|secret|token|credential|authori[sz]ation|signature|cookie|(api|access|private).?key/i;
const SECRET_WORD = /(^|[^a-z])(pass|pwd|pw|pin|puk|otp|key|auth|sig|jwt|cvv)([^a-z]|$)/i;

function isSecret(name: string): boolean {
  return SECRET_PART.test(name) || SECRET_WORD.test(name.replace(/([a-z])([A-Z])/g, '$1 $2'));
}

/** `name=value` pairs: a form, a query, or a URL within other text. */
function maskPairs(text: string, stops: RegExp): string {
  let masked = '';
  let from = 0;
  const names = /(?<![^?&;\s"])([^?&;\s"=]{1,200})=/g;
  for (let match; (match = names.exec(text));) {
    if (!isSecret(unescape(match[1]!))) continue;
    masked += text.slice(from, names.lastIndex) + MASK;
    stops.lastIndex = names.lastIndex;
    from = names.lastIndex = stops.exec(text)?.index ?? text.length;
  }
  return masked + text.slice(from);
}

const withoutUser = (text: string): string => text.replace(/:\/\/[^\s/?"@]{1,500}@/g, `://${MASK}@`);
const unescapeJson = (name: string): string =>
  name.replace(/\\u([0-9a-f]{4})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

/** By tokens, not by parsing, since the text may be cut short or broken. A secret's whole value goes, however nested. */
function maskJson(text: string): string {
  let name = '';
  let depth: number | undefined;
  return text.replace(/"(?:[^"\\]|\\[^]?)*"?|[{}[\]:,]|[^\s"{}[\]:,]+/g, (token) => {
    if (depth === undefined) {
      if (token === ':' && isSecret(unescapeJson(name))) depth = 0;
      name = token.startsWith('"') ? token : '';
      return token;
    }
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
    if (depth > 0) return '';
    depth = undefined;
    return `"${MASK}"`;
  });
}

function maskMultipart(text: string): string {
  const parts = text.split(/(?=\r\n--)/).map((part) => {
    const gap = part.indexOf('\r\n\r\n');
    const name = /\bname="?([^"\r;]*)/i.exec(part.slice(0, Math.max(gap, 0)))?.[1];
    return name !== undefined && isSecret(name) ? part.slice(0, gap + 4) + MASK : part;
  });
  return parts.join('');
}

function maskXml(text: string): string {
  return text
    .replace(
      /(<([\w:.-]{1,100})(?:\s[^<>]*)?>)(?:<!\[CDATA\[[^]*?(?:\]\]>|$)|[^<]+)/g,
      (all, tag: string, name: string) => (isSecret(name) ? tag + MASK : all),
    )
    .replace(/\s([\w:.-]{1,100})=("[^"]*"?|'[^']*'?)/g, (all, name: string) =>
      isSecret(name) ? ` ${name}="${MASK}"` : all,
    );
}

function maskBody(text: string, headers: Readonly<Record<string, string>>): string {
  const type = headers['content-type'] ?? '';
  const compressed = (headers['content-encoding'] ?? 'identity') !== 'identity';
  // What cannot be searched cannot be shown to be safe.
  if (text !== '' && (compressed || (/json|form-urlencoded|xml/i.test(type) && text.includes('\0')))) return MASK;
  if (/form-urlencoded/i.test(type) && !/^\s*[{[]/.test(text)) return maskPairs(text, /&/g);
  if (/multipart/i.test(type)) return maskMultipart(text);
  if (/xml/i.test(type) || text.startsWith('<')) return withoutUser(maskXml(text));
  return withoutUser(maskPairs(maskJson(text), /[&\s"]/g));
}

/** The message without its credentials. It stays well formed, with a Content-Length to match. */
export function maskMessage(bytes: Buffer): Buffer {
  const { startLine, headers, body } = splitMessage(bytes);
  const shown = Object.entries(headers).map(
    ([name, value]) => [name, HARMLESS_HEADERS.has(name) ? value : MASK] as const,
  );
  return messageBytes(withoutUser(maskPairs(startLine, /[& ]/g)), {
    headers: Object.fromEntries(shown),
    body: Buffer.from(maskBody(body.toString('latin1'), headers), 'latin1'),
  });
}
