import { Pencil } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.js';
import { count, text, words } from '../format.js';
import { go, useGet } from '../hooks.js';
import { Commands } from '../parts/commands.js';
import { ActionButton, Button } from '../parts/controls.js';
import { ConfigCard, LogLevel } from '../parts/entry-cards.js';
import { Badge, Card, Empty, Facts, Page, When } from '../parts/layout.js';
import { State, stateLook } from '../parts/states.js';
import { Table } from '../parts/table.js';
import type { ServiceView } from '../types.js';
import { Usage, Versions } from './service-cards.js';
import { DeployDrop, EditService } from './service-forms.js';
import { TraceButton } from './trace-start.js';

function Controls({ service: { name, state } }: { service: ServiceView }): JSX.Element {
  const route = path`/services/${name}`;
  const act = (verb: string) => async (): Promise<string> =>
    `${name} is ${(await call<ServiceView>('POST', `${route}/${verb}`)).state}.`;
  const confirm = {
    title: `Undeploy ${name}?`,
    text: 'Its entities get a short time to finish, and are then removed. Its profiles are kept.',
    verb: 'Undeploy',
  };
  const undeploy = (): Promise<string> => call('DELETE', route).then(() => (go('/services'), `${name} is undeployed.`));
  return (
    <>
      <TraceButton kind="service" value={name} />
      {state === 'active' ? (
        <ActionButton role="operator" run={act('deactivate')}>
          Deactivate
        </ActionButton>
      ) : (
        <ActionButton role="operator" look="primary" run={act('activate')}>
          Activate
        </ActionButton>
      )}
      <ActionButton role="admin" look="danger" run={undeploy} confirm={confirm}>
        Undeploy
      </ActionButton>
    </>
  );
}

function Details({ service }: { service: ServiceView }): JSX.Element {
  const { name, failure, version, priority, sbbs, links, entities, events, failures } = service;
  const [editing, setEditing] = useState(false);
  const route = path`/services/${name}`;
  const { data: status } = useGet<{ facts: object }>(service.state === 'active' ? `${route}/status` : undefined, 2000);
  return (
    <>
      {failure && <p class="notice bad">{failure}</p>}
      <Card>
        <Facts
          of={[
            ['Version', version],
            ['Priority', String(priority)],
            ['SBBs', sbbs.join(', ')],
            ...Object.entries(links).map(
              ([link, entity]) => [`Link '${link}'`, <a href={path`#/adaptors/${entity}`}>{entity}</a>] as const,
            ),
            ...Object.entries(status?.facts ?? {}).map(([fact, value]) => [words(fact), text(value)] as const),
            ['Entities', count(entities)],
            ['Events', count(events)],
            ['Failed handlers', count(failures)],
            ['Log level', <LogLevel route={route} level={service.logLevel} />],
          ]}
        />
      </Card>
      <Commands owner={route} />
      <div class="halves">
        <div class="stack">
          <Versions service={service} />
          <DeployDrop name={name} />
          <Usage name={name} />
        </div>
        <ConfigCard
          config={service.config}
          actions={
            <Button role="admin" look="small" Icon={Pencil} onClick={() => setEditing(true)}>
              Edit
            </Button>
          }
        />
      </div>
      {editing && <EditService service={service} onClose={() => setEditing(false)} />}
    </>
  );
}

function OneService({ name }: { name: string }): JSX.Element {
  const loaded = useGet<ServiceView>(path`/services/${name}`, 1000);
  const { data } = loaded;
  return (
    <Page
      title={name}
      up={['Services', '#/services']}
      about={data?.description}
      badge={data && <State look={stateLook(data)} />}
      actions={data && <Controls service={data} />}
    >
      <When loaded={loaded}>{(service) => <Details service={service} />}</When>
    </Page>
  );
}

function AllServices(): JSX.Element {
  const loaded = useGet<ServiceView[]>('/services', 2000);
  return (
    <Page title="Services" about="What is deployed, in the order in which services are offered a new dialog.">
      <Card flush>
        <When loaded={loaded}>
          {(services) => (
            <Table
              rows={services.toSorted((a, b) => b.priority - a.priority)}
              keyOf={({ name }) => name}
              empty={
                <Empty title="No services yet">
                  <code>tslee new</code> starts one.
                </Empty>
              }
              columns={[
                {
                  title: 'Service',
                  cell: ({ name }) => (
                    <a class="name" href={path`#/services/${name}`}>
                      {name}
                    </a>
                  ),
                },
                { title: 'State', cell: (service) => <State look={stateLook(service)} /> },
                {
                  title: 'Version',
                  cell: ({ version, draining }) => (
                    <>
                      {version} {draining.length > 0 && <Badge tone="warn">{draining.length} draining</Badge>}
                    </>
                  ),
                },
                { title: 'Priority', kind: 'number minor', cell: ({ priority }) => String(priority) },
                { title: 'Entities', kind: 'number minor', cell: ({ entities }) => count(entities) },
                { title: 'Events', kind: 'number minor', cell: ({ events }) => count(events) },
                { title: 'Failures', kind: 'number minor', cell: ({ failures }) => count(failures) },
              ]}
            />
          )}
        </When>
      </Card>
      <DeployDrop />
    </Page>
  );
}

export function Services({ at: [name] }: { at: readonly string[] }): JSX.Element {
  return name ? <OneService key={name} name={name} /> : <AllServices />;
}
