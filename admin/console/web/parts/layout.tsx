import { ChevronRight } from 'lucide-preact';
import type { ComponentChildren as Children, JSX } from 'preact';
import type { ApiError } from '../api.js';
import type { Loaded } from '../hooks.js';

export type Tone = 'good' | 'warn' | 'bad' | 'off' | 'info';

interface PageProps {
  readonly title: string;
  readonly about?: Children;
  readonly up?: readonly [title: string, href: string];
  readonly badge?: Children;
  readonly actions?: Children;
  readonly children: Children;
}

export function Page({ title, about, up, badge, actions, children }: PageProps): JSX.Element {
  return (
    <>
      <header class="page">
        <div>
          <div class="title">
            {up && (
              <>
                <a href={up[1]}>{up[0]}</a>
                <ChevronRight aria-hidden />
              </>
            )}
            <h1>{title}</h1>
            {badge}
          </div>
          {about && <p>{about}</p>}
        </div>
        {actions && <div class="actions">{actions}</div>}
      </header>
      <div class="stack">{children}</div>
    </>
  );
}

interface CardProps {
  readonly title?: Children;
  readonly actions?: Children;
  /** For content that reaches the edges, such as a table. */
  readonly flush?: boolean;
  readonly children: Children;
}

export function Card({ title, actions, flush, children }: CardProps): JSX.Element {
  return (
    <section class="card">
      {(title ?? actions) && (
        <header>
          {title && <h2>{title}</h2>}
          {actions && <div class="actions">{actions}</div>}
        </header>
      )}
      {flush ? children : <div class="body">{children}</div>}
    </section>
  );
}

export function Badge({ tone, children }: { tone: Tone; children: Children }): JSX.Element {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Empty({ title, children }: { title: string; children?: Children }): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Failure({ error }: { error: ApiError | undefined }): JSX.Element | null {
  return error ? (
    <p class="notice bad" role="alert">
      {error.message}
    </p>
  ) : null;
}

/** Shows what was loaded, or why it was not. */
export function When<Data>({
  loaded,
  children,
}: {
  loaded: Loaded<Data>;
  children: (data: Data) => Children;
}): JSX.Element {
  if (loaded.data !== undefined) return <>{children(loaded.data)}</>;
  return loaded.error ? <Failure error={loaded.error} /> : <div class="empty loading">Loading…</div>;
}

export function Facts({ of }: { of: readonly (readonly [string, Children])[] }): JSX.Element {
  const given = of.filter(([, value]) => value !== undefined && value !== '');
  return (
    <dl class="facts">
      {given.map(([name, value]) => (
        <div key={name} class={typeof value === 'string' && value.length > 22 ? 'long' : undefined}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
