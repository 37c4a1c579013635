import { Plus } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.js';
import { moment } from '../format.js';
import { useGet, useNode } from '../hooks.js';
import { ActionButton, Button, Field, Select, TextInput } from '../parts/controls.js';
import { Dialog, FormDialog } from '../parts/dialog.js';
import { Card, Page, When } from '../parts/layout.js';
import { Table } from '../parts/table.js';
import type { NewToken, TokenInfo } from '../types.js';

const ROLES = [
  ['viewer', 'viewer: reads'],
  ['operator', 'operator: also runs and traces'],
  ['admin', 'admin: also deploys and configures'],
] as const;

function CreateToken({ onMade, onClose }: { onMade: (token: NewToken) => void; onClose: () => void }): JSX.Element {
  const services = useNode().overview?.services.map(({ name }) => name) ?? [];
  const [name, setName] = useState('');
  const [role, setRole] = useState('viewer');
  const [service, setService] = useState('');
  const [expiresIn, setExpiresIn] = useState('');
  const body = { name, role, service: service || undefined, expiresIn: expiresIn || undefined };
  return (
    <FormDialog
      title="New token"
      verb="Create"
      submit={async () => onMade(await call<NewToken>('POST', '/tokens', body))}
      onClose={onClose}
    >
      <Field label="Name" hint="Who or what will use it. The audit log shows this name." required>
        {(tie) => <TextInput {...tie} required value={name} set={setName} />}
      </Field>
      <Field label="Role">{(tie) => <Select {...tie} value={role} set={setRole} options={ROLES} />}</Field>
      <Field label="Opens" hint="An application's token can be kept to the routes that one service declares.">
        {(tie) => (
          <Select
            {...tie}
            value={service}
            set={setService}
            options={[['', 'the whole API'], ...services.map((each) => [each, `only the routes of ${each}`] as const)]}
          />
        )}
      </Field>
      <Field label="Expires in" hint="Such as 12h or 90d.">
        {(tie) => <TextInput {...tie} placeholder="never" value={expiresIn} set={setExpiresIn} />}
      </Field>
    </FormDialog>
  );
}

function Revoke({ name }: { name: string }): JSX.Element {
  const confirm = {
    title: `Revoke ${name}?`,
    text: 'It stops working at once, with every console session that it opened.',
    verb: 'Revoke',
  };
  const revoke = (): Promise<string> => call('DELETE', path`/tokens/${name}`).then(() => `${name} is revoked.`);
  return (
    <ActionButton look="small danger" label={`Revoke ${name}`} run={revoke} confirm={confirm}>
      Revoke
    </ActionButton>
  );
}

export function Tokens(): JSX.Element {
  const loaded = useGet<TokenInfo[]>('/tokens');
  const [creating, setCreating] = useState(false);
  const [made, setMade] = useState<NewToken>();
  return (
    <Page
      title="Tokens"
      about="Who may use the console and the API."
      actions={
        <Button look="primary" Icon={Plus} onClick={() => setCreating(true)}>
          New token
        </Button>
      }
    >
      <Card flush>
        <When loaded={loaded}>
          {(tokens) => (
            <Table
              rows={tokens}
              keyOf={({ name }) => name}
              columns={[
                { title: 'Name', cell: ({ name }) => <strong>{name}</strong> },
                { title: 'Role', cell: ({ role }) => role },
                {
                  title: 'Opens',
                  kind: 'minor',
                  cell: ({ service }) => (service ? `the routes of ${service}` : 'the whole API'),
                },
                {
                  title: 'Created',
                  kind: 'minor',
                  cell: ({ createdAt, createdBy }) => `${moment(createdAt)}${createdBy ? ` by ${createdBy}` : ''}`,
                },
                {
                  title: 'Expires',
                  kind: 'minor',
                  cell: ({ expiresAt }) => (expiresAt ? moment(expiresAt) : <span class="muted">never</span>),
                },
                { title: 'Revoke', kind: 'end', cell: ({ name }) => <Revoke name={name} /> },
              ]}
            />
          )}
        </When>
      </Card>
      {creating && <CreateToken onMade={setMade} onClose={() => setCreating(false)} />}
      {made && !creating && (
        <Dialog title={`The token for ${made.name}`} onClose={() => setMade(undefined)}>
          <div class="body">
            <p>Copy it now. The node keeps only its hash, and cannot show it again.</p>
            <input
              class="code"
              aria-label="The token"
              readOnly
              value={made.token}
              onFocus={(event) => event.currentTarget.select()}
            />
          </div>
          <footer>
            <button class="primary" onClick={() => setMade(undefined)}>
              Done
            </button>
          </footer>
        </Dialog>
      )}
    </Page>
  );
}
