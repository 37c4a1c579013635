import { createContext } from 'preact';
import { useCallback, useContext, useEffect, useRef, useState } from 'preact/hooks';
import { ApiError, call } from './api.js';
import type { Identity, Overview, Role } from './types.js';

export interface Loaded<Data> {
  readonly data: Data | undefined;
  readonly error: ApiError | undefined;
}

/** Gets a route, again every `everyMs` while the page is visible, and after each change made from this console. */
export function useGet<Data>(from: string | undefined, everyMs: number = 0): Loaded<Data> {
  const [state, setState] = useState<Loaded<Data> & { from?: string }>({ data: undefined, error: undefined });
  useEffect(() => {
    if (from === undefined) return;
    return poll(everyMs, async (isCurrent) => {
      try {
        const data = await call<Data>('GET', from);
        if (isCurrent()) setState({ from, data, error: undefined });
      } catch (thrown) {
        const error = thrown as ApiError;
        if (isCurrent())
          setState((old) => ({ from, data: old.from === from && !error.status ? old.data : undefined, error }));
      }
    });
  }, [from, everyMs]);
  // A new filter keeps the old rows until the new ones come. Another route does not.
  return state.from?.split('?')[0] === from?.split('?')[0] ? state : { data: undefined, error: undefined };
}

/** Gives a function that stops it. `isCurrent` is false once a newer round has begun. */
export function poll(everyMs: number, load: (isCurrent: () => boolean) => Promise<void>): () => void {
  let round = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const run = (): void => {
    const mine = ++round;
    clearTimeout(timer);
    void load(() => mine === round).then(() => {
      if (mine === round && everyMs > 0 && !document.hidden) timer = setTimeout(run, everyMs);
    });
  };
  const onVisible = (): void => void (document.hidden || run());
  addEventListener('changed', run);
  document.addEventListener('visibilitychange', onVisible);
  run();
  return () => {
    round++;
    clearTimeout(timer);
    removeEventListener('changed', run);
    document.removeEventListener('visibilitychange', onVisible);
  };
}

export function toast(message: string, tone: 'good' | 'bad' = 'good'): void {
  dispatchEvent(new CustomEvent('toast', { detail: { message, tone } }));
}

export interface Action {
  readonly busy: boolean;
  readonly error: ApiError | undefined;
  /** Resolves with whether it worked. Text that `work` gives is announced. */
  readonly run: (work: () => Promise<string | void>) => Promise<boolean>;
}

/** Runs a change, and has every view look again. A failure is announced, unless the caller shows it `inline`. */
export function useAction(inline: boolean = false): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false, error: undefined });
  const running = useRef(false);
  const run = useCallback(async (work: () => Promise<string | void>) => {
    if (running.current) return false;
    running.current = true;
    setState({ busy: true, error: undefined });
    let error: ApiError | undefined;
    try {
      const done = await work();
      if (done) toast(done);
    } catch (thrown) {
      error = thrown instanceof ApiError ? thrown : new ApiError(0, (thrown as Error).message);
      if (!inline) toast(error.message, 'bad');
    }
    running.current = false;
    setState({ busy: false, error });
    dispatchEvent(new Event('changed'));
    return !error;
  }, []);
  return { ...state, run };
}

export function useEvent<Detail>(name: string, listener: (detail: Detail) => void): void {
  const latest = useRef(listener);
  latest.current = listener;
  useEffect(() => {
    const hear = (event: Event): void => latest.current((event as CustomEvent<Detail>).detail);
    addEventListener(name, hear);
    return () => removeEventListener(name, hear);
  }, [name]);
}

/** The value, once it has stopped changing. */
export function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 250);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

export function go(to: string): void {
  location.hash = to;
}

/** What every page may want of the node. `overview.samples` is the whole history. */
export interface NodeView {
  readonly me: Identity;
  readonly overview: Overview | undefined;
}

export const NodeContext = createContext<NodeView>(undefined as never);
export const useNode = (): NodeView => useContext(NodeContext);

const ROLES: readonly Role[] = ['viewer', 'operator', 'admin'];

/** Only to hide what would be refused. The node checks for itself. */
export function useMay(role: Role): boolean {
  return ROLES.indexOf(useNode().me.role) >= ROLES.indexOf(role);
}
