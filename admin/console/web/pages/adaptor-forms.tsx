import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.js';
import { go, useGet } from '../hooks.js';
import { Field, Select, TextInput } from '../parts/controls.js';
import { FormDialog } from '../parts/dialog.js';
import { When } from '../parts/layout.js';
import { SchemaForm } from '../parts/schema-form.js';
import type { AdaptorTypeView, AdaptorView } from '../types.js';

const STARTS = [
  ['yes', 'at once'],
  ['', 'later'],
] as const;

export function CreateAdaptor({ onClose }: { onClose: () => void }): JSX.Element {
  const { data: types = [] } = useGet<AdaptorTypeView[]>('/adaptor-types');
  const [name, setName] = useState('');
  const [chosen, setChosen] = useState('');
  const [active, setActive] = useState('yes');
  const [config, setConfig] = useState<unknown>({});
  const type = types.find((each) => each.type === chosen) ?? types[0];
  const submit = async (): Promise<string> => {
    await call('POST', '/adaptors', { name, type: type?.type, active: active !== '', config });
    go(path`/adaptors/${name}`);
    return `${name} is created.`;
  };
  return (
    <FormDialog title="New adaptor" verb="Create" wide submit={submit} onClose={onClose}>
      {(error) => (
        <>
          <div class="fields">
            <Field label="Name" required>
              {(tie) => <TextInput {...tie} required value={name} set={setName} />}
            </Field>
            <Field label="Type">
              {(tie) => (
                <Select
                  {...tie}
                  value={type?.type ?? ''}
                  options={types.map((each) => each.type)}
                  set={(next) => (setChosen(next), setConfig({}))}
                />
              )}
            </Field>
            <Field label="Activate">
              {(tie) => <Select {...tie} value={active} options={STARTS} set={setActive} />}
            </Field>
          </div>
          <hr />
          {type && <SchemaForm key={type.type} schema={type.schema} value={config} set={setConfig} error={error} />}
        </>
      )}
    </FormDialog>
  );
}

export function EditAdaptor({ adaptor, onClose }: { adaptor: AdaptorView; onClose: () => void }): JSX.Element {
  const types = useGet<AdaptorTypeView[]>('/adaptor-types');
  const [config, setConfig] = useState<unknown>(adaptor.config);
  const submit = (): Promise<string> =>
    call('PATCH', path`/adaptors/${adaptor.name}`, { config }).then(() => `${adaptor.name} is configured.`);
  return (
    <FormDialog title={`Configure ${adaptor.name}`} verb="Save" wide submit={submit} onClose={onClose}>
      {(error) => (
        <>
          {adaptor.state === 'active' && (
            <p class="notice info">
              Saving may restart it, and those that rest on it. If it cannot start, the old configuration is put back.
            </p>
          )}
          <When loaded={types}>
            {(all) => (
              <SchemaForm
                schema={all.find(({ type }) => type === adaptor.type)?.schema ?? {}}
                value={config}
                set={setConfig}
                error={error}
              />
            )}
          </When>
        </>
      )}
    </FormDialog>
  );
}
