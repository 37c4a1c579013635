import type { JSX } from 'preact';
import { text } from '../format.js';

const isNumbers = (value: unknown): boolean => Array.isArray(value) && value.every((item) => typeof item === 'number');

const isBranch = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && Object.keys(value).length > 0 && !isNumbers(value);

/** JSON as a tree that folds. */
export function ValueTree({ value }: { value: unknown }): JSX.Element {
  if (!isBranch(value)) return <span class={`leaf ${typeof value}`}>{value === null ? 'null' : text(value)}</span>;
  return (
    <ul class="tree">
      {Object.entries(value).map(([key, item]) => (
        <li key={key}>
          {isBranch(item) ? (
            <details open>
              <summary>{key}</summary>
              <ValueTree value={item} />
            </details>
          ) : (
            <>
              <span class="key">{key}</span>
              <ValueTree value={item} />
            </>
          )}
        </li>
      ))}
    </ul>
  );
}

export function HexDump({ hex }: { hex: string }): JSX.Element {
  const lines = (hex.match(/.{1,32}/g) ?? []).map((line, index) => {
    const octets = line.match(/../g)!;
    const letters = octets
      .map((octet) => String.fromCharCode(parseInt(octet, 16)))
      .join('')
      .replace(/[^ -~]/g, '·');
    return `${(index * 16).toString(16).padStart(4, '0')}  ${octets.join(' ').padEnd(47)}  ${letters}`;
  });
  return (
    <pre class="hex" tabIndex={0}>
      {lines.join('\n')}
    </pre>
  );
}
