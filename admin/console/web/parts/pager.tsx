import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

export interface Pages {
  /** Where the page in view starts; undefined for the first. */
  readonly cursor: string | undefined;
  forward(cursor: string): void;
  back(): void;
}

/** A trail of cursors, which starts again when the filter changes. */
export function usePages(filter: string): Pages {
  const [state, setState] = useState({ filter, trail: [] as string[] });
  const trail = state.filter === filter ? state.trail : [];
  return {
    cursor: trail.at(-1),
    forward: (cursor) => setState({ filter, trail: [...trail, cursor] }),
    back: () => setState({ filter, trail: trail.slice(0, -1) }),
  };
}

interface Props {
  readonly pages: Pages;
  readonly next: string | undefined;
  readonly words?: readonly [back: string, forward: string];
}

export function Pager({ pages, next, words = ['Previous', 'Next'] }: Props): JSX.Element | null {
  if (pages.cursor === undefined && next === undefined) return null;
  return (
    <div class="actions pager">
      <button disabled={pages.cursor === undefined} onClick={() => pages.back()}>
        {words[0]}
      </button>
      <button disabled={next === undefined} onClick={() => pages.forward(next!)}>
        {words[1]}
      </button>
    </div>
  );
}
