import type { DialogStep } from './views.js';

const MIN_LANE = 8;

type Lane = readonly [rank: number, name: string];

const printable = (text: string): string => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ' ');

/** Where a step starts and ends, and its label. Peers stand left of the adaptors, and SBBs right. */
function arrowOf(step: DialogStep): [from: Lane, to: Lane, label: string] {
  const adaptor: Lane = [1, step.adaptor];
  if (step.kind === 'end') return [adaptor, adaptor, `ended: ${step.reason}`];
  if (step.kind === 'message') {
    const peer: Lane = [0, step.peer];
    return step.direction === 'in' ? [peer, adaptor, step.summary] : [adaptor, peer, step.summary];
  }
  const sbb: Lane = [2, `${step.service}/${step.sbb}`];
  if (step.outcome === 'started' || step.outcome === 'awaited') return [adaptor, sbb, step.event];
  return [sbb, sbb, step.error === undefined ? step.outcome : `failed: ${step.error}`];
}

/** A dialog's ladder for a terminal: a column for each party, and a row for each step. */
export function textLadder(steps: readonly DialogStep[]): string {
  const arrows = steps.map(arrowOf);
  const lanes = new Map(arrows.flatMap(([from, to]) => [from, to]).map((lane) => [String(lane), lane]));
  const columns = new Map<string, number>();
  let heading = '';
  for (const [key, [, name]] of [...lanes].sort(([, a], [, b]) => a[0] - b[0])) {
    columns.set(key, heading.length);
    heading += `${printable(name)}  `.padEnd(MIN_LANE);
  }
  const rungs = [...columns.values()];
  const rows = arrows.map(([from, to, label], index) => {
    const [start, end] = [columns.get(String(from))!, columns.get(String(to))!];
    const row = Array.from({ length: rungs.at(-1)! + 1 }, (_, at): string => (rungs.includes(at) ? '│' : ' '));
    row.fill('─', Math.min(start, end) + 1, Math.max(start, end));
    if (start === end) row[start] = '●';
    else if (start < end) row.splice(end - 1, 1, '>');
    else row.splice(end + 1, 1, '<');
    return `${steps[index]!.ms.toFixed(1).padStart(9)}  ${row.join('')}  ${printable(label)}`;
  });
  return [`${'ms'.padStart(9)}  ${heading.trimEnd()}`, ...rows].join('\n');
}
