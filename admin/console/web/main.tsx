import { render, type JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call, session } from './api.js';
import { useEvent, useGet } from './hooks.js';
import { Login } from './pages/login.js';
import { Toasts } from './parts/toasts.js';
import { Shell } from './shell.js';
import { applyTheme } from './theme.js';
import type { Identity } from './types.js';

function SignedIn(): JSX.Element | null {
  const [known, setKnown] = useState(false);
  const { data: me, error } = useGet<Identity>('/whoami', known ? 0 : 2000);
  useEffect(() => setKnown(me !== undefined), [me]);
  if (me) return <Shell me={me} />;
  return error ? <Login notice={error.message} /> : null;
}

function App(): JSX.Element {
  const [token, setToken] = useState(session.get());
  const [notice, setNotice] = useState<string>();
  const [linking, setLinking] = useState(true);

  /** A printed link carries a one-time code, which leaves the address bar at once. */
  const followLink = async (): Promise<void> => {
    const code = /^#login=(.+)$/.exec(location.hash)?.[1];
    try {
      if (code === undefined) return;
      location.replace('#/');
      session.set((await call<{ session: string }>('POST', '/login', { code })).session);
    } catch (error) {
      setNotice((error as Error).message);
    } finally {
      setLinking(false);
    }
  };
  useEvent('session', () => setToken(session.get()));
  useEvent('storage', () => setToken(session.get()));
  useEvent('hashchange', () => void followLink());
  useEffect(() => void followLink(), []);

  return (
    <>
      {linking ? null : token ? <SignedIn key={token} /> : <Login notice={notice} />}
      <Toasts />
    </>
  );
}

applyTheme();
render(<App />, document.getElementById('root')!);
