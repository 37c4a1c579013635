/** Edits that turn `a` into `b`, a swap of neighbours counting as one. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, replaced, swapped ? older[j - 2]! + 1 : Infinity);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length]!;
}

const fold = (name: string): string => name.slice(0, 100).toLowerCase().replace(/[-_ ]/g, '');

/** The known name that `given` is most likely a slip for. */
export function closest(given: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(fold(given).length / 3)) + 1;
  for (const name of known) {
    const edits = distance(fold(given), fold(name));
    if (edits < bestDistance) [best, bestDistance] = [name, edits];
  }
  return best;
}

/** A sentence to end an error with: the likely name, or else the choices. */
export function suggest(given: string, known: Iterable<string>): string {
  const names = [...known];
  const likely = closest(given, names);
  if (likely !== undefined) return `Did you mean '${likely}'?`;
  if (names.length === 0) return 'There are none.';
  return `Choose from: ${names.slice(0, 20).join(', ')}${names.length > 20 ? ', …' : ''}.`;
}
