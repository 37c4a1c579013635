import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.js';
import { go, useAction, useGet, useMay, useNode } from '../hooks.js';
import { Field, Select } from '../parts/controls.js';
import { FormDialog } from '../parts/dialog.js';
import { FileDrop } from '../parts/file-drop.js';
import type { Schema } from '../parts/json-schema.js';
import { Failure, When } from '../parts/layout.js';
import { JsonField, Leaf } from '../parts/schema-fields.js';
import { SchemaForm } from '../parts/schema-form.js';
import type { ServiceView } from '../types.js';

const PRIORITY: Schema = { type: 'integer', description: 'The highest is offered an initial event first' };
const SETTINGS: Schema = { description: 'For example: { "links": { "http": "billing" }, "config": { "url": "…" } }' };

async function deploy(file: File, settings: unknown): Promise<string> {
  const { name, version } = await call<ServiceView>('POST', '/services', {
    ...(settings as object),
    bundle: await file.text(),
  });
  go(path`/services/${name}`);
  return `${name} ${version} is deployed.`;
}

/** Deploys a dropped bundle. One that is refused can be tried again with the links and configuration that it needs. */
export function DeployDrop({ name }: { name?: string }): JSX.Element | null {
  const { busy, error, run } = useAction(true);
  const [file, setFile] = useState<File>();
  const [settings, setSettings] = useState<unknown>({ links: {}, config: {} });
  const [retrying, setRetrying] = useState(false);
  if (!useMay('admin')) return null;
  return (
    <>
      <FileDrop accept=".tslee" onFile={(dropped) => (setFile(dropped), void run(() => deploy(dropped, { name })))}>
        {busy ? (
          'Deploying…'
        ) : (
          <>
            Drop a bundle here to deploy {name ? 'a new version' : 'it'}, or choose one. <code>tslee build</code> makes
            it.
          </>
        )}
      </FileDrop>
      <Failure error={error} />
      {error && error.problems.length > 0 && !name && (
        <button class="link" onClick={() => setRetrying(true)}>
          Deploy it with settings…
        </button>
      )}
      {retrying && file && (
        <FormDialog
          title={`Deploy ${file.name}`}
          verb="Deploy"
          submit={() => deploy(file, settings)}
          onClose={() => setRetrying(false)}
        >
          <JsonField label="Settings" schema={SETTINGS} value={settings} set={setSettings} rows={10} />
        </FormDialog>
      )}
    </>
  );
}

export function EditService({ service, onClose }: { service: ServiceView; onClose: () => void }): JSX.Element {
  const route = path`/services/${service.name}`;
  const schema = useGet<Schema>(`${route}/schema`);
  const entities = useNode().overview?.adaptors.map(({ name }) => name) ?? [];
  const [config, setConfig] = useState<unknown>(service.config);
  const [priority, setPriority] = useState<unknown>(service.priority);
  const [links, setLinks] = useState<Record<string, string>>({});
  const change = { config, links, priority: priority === service.priority ? undefined : (priority ?? null) };
  const submit = (): Promise<string> => call('PATCH', route, change).then(() => `${service.name} is configured.`);
  return (
    <FormDialog title={`Configure ${service.name}`} verb="Save" wide submit={submit} onClose={onClose}>
      {(error) => (
        <>
          <div class="fields">
            <Leaf label="Priority" schema={PRIORITY} value={priority} set={setPriority} />
            {Object.entries({ ...service.links, ...links }).map(([link, entity]) => (
              <Field key={link} label={`Link '${link}'`}>
                {(tie) => (
                  <Select
                    {...tie}
                    value={entity}
                    options={entities}
                    set={(next) => setLinks({ ...links, [link]: next })}
                  />
                )}
              </Field>
            ))}
          </div>
          <hr />
          <When loaded={schema}>
            {(loaded) => <SchemaForm schema={loaded} value={config} set={setConfig} error={error} />}
          </When>
        </>
      )}
    </FormDialog>
  );
}
