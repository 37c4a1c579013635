import { ArrowRightLeft } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.js';
import { go, useNode } from '../hooks.js';
import { ActionButton, Field, Select, TextInput } from '../parts/controls.js';
import { FormDialog } from '../parts/dialog.js';
import type { TraceSummary } from '../types.js';

const KINDS = [
  ['subscriber', "a subscriber's number"],
  ['service', 'a service'],
  ['adaptor', 'an adaptor'],
] as const;

async function startTrace(body: object): Promise<void> {
  go(path`/traces/${(await call<TraceSummary>('POST', '/traces', body)).id}`);
}

export function TraceButton({ kind, value }: Pick<TraceSummary, 'kind' | 'value'>): JSX.Element {
  return (
    <ActionButton role="operator" Icon={ArrowRightLeft} run={() => startTrace({ kind, value })}>
      Trace
    </ActionButton>
  );
}

export function StartTrace({ onClose }: { onClose: () => void }): JSX.Element {
  const { overview } = useNode();
  const [kind, setKind] = useState('subscriber');
  const [given, setGiven] = useState('');
  const [maxDialogs, setMaxDialogs] = useState('');
  const [duration, setDuration] = useState('');
  const names = (kind === 'service' ? overview?.services : overview?.adaptors)?.map(({ name }) => name) ?? [];
  const value = kind === 'subscriber' ? given : given || (names[0] ?? '');
  const submit = (): Promise<void> =>
    startTrace({
      kind,
      value,
      maxDialogs: maxDialogs ? Number(maxDialogs) : undefined,
      duration: duration || undefined,
    });
  return (
    <FormDialog title="New trace" verb="Start" submit={submit} onClose={onClose}>
      <Field label="Follow">
        {(tie) => <Select {...tie} value={kind} options={KINDS} set={(next) => (setKind(next), setGiven(''))} />}
      </Field>
      {kind === 'subscriber' ? (
        <Field label="Number" hint="In international form. End it with * to take every number that starts so." required>
          {(tie) => <TextInput {...tie} required placeholder="447700900001" value={given} set={setGiven} />}
        </Field>
      ) : (
        <Field label="Name">{(tie) => <Select {...tie} value={value} options={names} set={setGiven} />}</Field>
      )}
      <div class="fields">
        <Field label="Stop after this many dialogs">
          {(tie) => <TextInput {...tie} placeholder="200" value={maxDialogs} set={setMaxDialogs} />}
        </Field>
        <Field label="Or after this long">
          {(tie) => <TextInput {...tie} placeholder="1h" value={duration} set={setDuration} />}
        </Field>
      </div>
    </FormDialog>
  );
}
