import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, session } from '../api.js';
import { useAction } from '../hooks.js';
import { Field, TextInput } from '../parts/controls.js';
import { Failure } from '../parts/layout.js';

export function Login({ notice }: { notice?: string }): JSX.Element {
  const [token, setToken] = useState('');
  const { busy, error, run } = useAction(true);
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    void run(async () =>
      session.set((await call<{ session: string }>('POST', '/login', { token: token.trim() })).session),
    );
  };
  return (
    <main class="login">
      <form class="card" onSubmit={onSubmit}>
        <img src="console/icon.svg" alt="" width={44} height={44} />
        <h1>Sign in to tslee</h1>
        <Field
          label="Token"
          hint={
            <>
              The first one is in <code>admin-token</code>, in the node's data folder. <code>tslee console</code> prints
              a link that signs you in.
            </>
          }
        >
          {(tie) => <TextInput {...tie} type="password" required autofocus value={token} set={setToken} />}
        </Field>
        {error ? <Failure error={error} /> : notice && <p class="notice warn">{notice}</p>}
        <button class="primary" aria-busy={busy}>
          Sign in
        </button>
      </form>
    </main>
  );
}
