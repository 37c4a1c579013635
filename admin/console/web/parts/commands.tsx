import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.js';
import { useGet } from '../hooks.js';
import type { CommandInfo } from '../types.js';
import { Button } from './controls.js';
import { FormDialog } from './dialog.js';
import { Card } from './layout.js';
import { SchemaForm } from './schema-form.js';
import { Table } from './table.js';
import { ValueTree } from './value-tree.js';

function RunCommand({
  owner,
  command,
  onClose,
}: {
  owner: string;
  command: CommandInfo;
  onClose: () => void;
}): JSX.Element {
  const [input, setInput] = useState<unknown>({});
  const [reply, setReply] = useState<{ result?: unknown }>();
  const submit = async (): Promise<void> => {
    setReply(undefined);
    setReply(await call<{ result?: unknown }>('POST', owner + path`/commands/${command.name}`, input ?? {}));
  };
  return (
    <FormDialog title={command.name} verb="Run" stay submit={submit} onClose={onClose}>
      {(error) => (
        <>
          <p>{command.summary}</p>
          <SchemaForm schema={command.input} value={input} set={setInput} error={error} />
          {reply && (
            <div class="opened" role="status">
              <ValueTree value={reply.result ?? 'Done.'} />
            </div>
          )}
        </>
      )}
    </FormDialog>
  );
}

/** The commands that an adaptor or a service declares. `owner` is its path in the API. */
export function Commands({ owner }: { owner: string }): JSX.Element | null {
  const { data: commands } = useGet<CommandInfo[]>(`${owner}/commands`);
  const [chosen, setChosen] = useState<CommandInfo>();
  if (!commands?.length) return null;
  return (
    <Card title="Commands" flush>
      <Table
        rows={commands}
        keyOf={({ name }) => name}
        columns={[
          { title: 'Command', cell: ({ name }) => <code>{name}</code> },
          { title: 'Does', kind: 'wide', cell: ({ summary }) => summary },
          {
            title: 'Run',
            kind: 'end',
            cell: (each) => (
              <Button look="small" role={each.role} label={`Run ${each.name}`} onClick={() => setChosen(each)}>
                Run…
              </Button>
            ),
          },
        ]}
      />
      {chosen && <RunCommand owner={owner} command={chosen} onClose={() => setChosen(undefined)} />}
    </Card>
  );
}
