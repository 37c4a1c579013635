import { Pencil, Plus } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.js';
import { count, words } from '../format.js';
import { go, useGet } from '../hooks.js';
import { Commands } from '../parts/commands.js';
import { ActionButton, Button } from '../parts/controls.js';
import { ConfigCard, LogLevel } from '../parts/entry-cards.js';
import { Card, Empty, Facts, Page, When } from '../parts/layout.js';
import { peerLook, State, stateLook } from '../parts/states.js';
import { Table } from '../parts/table.js';
import type { AdaptorView } from '../types.js';
import { CreateAdaptor, EditAdaptor } from './adaptor-forms.js';
import { TraceButton } from './trace-start.js';

const linkTo = (name: string): JSX.Element => <a href={path`#/adaptors/${name}`}>{name} </a>;

function Controls({ adaptor: { name, state } }: { adaptor: AdaptorView }): JSX.Element {
  const route = path`/adaptors/${name}`;
  const act = (verb: string) => async (): Promise<string> =>
    `${name} is ${(await call<AdaptorView>('POST', `${route}/${verb}`)).state}.`;
  const open = state === 'active' || state === 'draining';
  const deactivating = {
    title: `Deactivate ${name}?`,
    text: 'It closes, with the entities that rest on it. Open activities get a short time to finish, and are then ended.',
    verb: 'Deactivate',
  };
  const removing = { title: `Remove ${name}?`, text: 'Its configuration is lost.', verb: 'Remove' };
  const remove = (): Promise<string> => call('DELETE', route).then(() => (go('/adaptors'), `${name} is removed.`));
  return (
    <>
      <TraceButton kind="adaptor" value={name} />
      {state !== 'active' && (
        <ActionButton key="activate" role="operator" look="primary" run={act('activate')}>
          Activate
        </ActionButton>
      )}
      {state === 'active' && (
        <ActionButton key="drain" role="operator" run={act('drain')}>
          Drain
        </ActionButton>
      )}
      {open && (
        <ActionButton key="deactivate" role="operator" look="danger" run={act('deactivate')} confirm={deactivating}>
          Deactivate
        </ActionButton>
      )}
      {!open && (
        <ActionButton key="remove" role="admin" look="danger" run={remove} confirm={removing}>
          Remove
        </ActionButton>
      )}
    </>
  );
}

function Details({ adaptor }: { adaptor: AdaptorView }): JSX.Element {
  const { name, type, failure, restsOn, activities, listening, peers, counters, service } = adaptor;
  const [editing, setEditing] = useState(false);
  const route = path`/adaptors/${name}`;
  return (
    <>
      {failure && <p class="notice bad">{failure}</p>}
      <Card>
        <Facts
          of={[
            ['Type', type],
            ['Shipped by', service && <a href={path`#/services/${service}`}>{service}</a>],
            ['Rests on', restsOn.length > 0 ? restsOn.map(linkTo) : undefined],
            ...Object.entries(listening).map(([listener, address]) => [`Listener '${listener}'`, address] as const),
            ['Open activities', count(activities)],
            ['Log level', <LogLevel route={route} level={adaptor.logLevel} />],
          ]}
        />
      </Card>
      {peers.length > 0 && (
        <Card title="Peers" flush>
          <Table
            rows={peers}
            keyOf={(peer) => `${peer.name} ${peer.address}`}
            columns={[
              { title: 'Peer', cell: (peer) => <strong>{peer.name}</strong> },
              { title: 'State', cell: (peer) => <State look={peerLook(peer)} /> },
              { title: 'Address', kind: 'minor', cell: ({ address }) => address },
              { title: 'Why it is down', kind: 'wide', cell: ({ reason }) => reason },
            ]}
          />
        </Card>
      )}
      <Commands owner={route} />
      <div class="halves">
        <ConfigCard
          config={adaptor.config}
          actions={
            <Button role="admin" look="small" Icon={Pencil} onClick={() => setEditing(true)}>
              Edit
            </Button>
          }
        />
        {Object.keys(counters).length > 0 && (
          <Card title="Counters">
            <Facts of={Object.entries(counters).map(([counter, value]) => [words(counter), count(value)])} />
          </Card>
        )}
      </div>
      {editing && <EditAdaptor adaptor={adaptor} onClose={() => setEditing(false)} />}
    </>
  );
}

function OneAdaptor({ name }: { name: string }): JSX.Element {
  const loaded = useGet<AdaptorView>(path`/adaptors/${name}`, 1000);
  const { data } = loaded;
  return (
    <Page
      title={name}
      up={['Adaptors', '#/adaptors']}
      badge={data && <State look={stateLook(data)} />}
      actions={data && <Controls adaptor={data} />}
    >
      <When loaded={loaded}>{(adaptor) => <Details adaptor={adaptor} />}</When>
    </Page>
  );
}

function AllAdaptors(): JSX.Element {
  const loaded = useGet<AdaptorView[]>('/adaptors', 2000);
  const [creating, setCreating] = useState(false);
  const peersOf = ({ peers }: AdaptorView): string =>
    peers.length > 0 ? `${peers.filter(({ up }) => up).length} of ${peers.length} up` : '';
  return (
    <Page
      title="Adaptors"
      about="The node's connections to the network."
      actions={
        <Button role="admin" look="primary" Icon={Plus} onClick={() => setCreating(true)}>
          New adaptor
        </Button>
      }
    >
      <Card flush>
        <When loaded={loaded}>
          {(adaptors) => (
            <Table
              rows={adaptors}
              keyOf={({ name }) => name}
              empty={<Empty title="No adaptors yet">An adaptor brings a protocol's traffic to the services.</Empty>}
              columns={[
                {
                  title: 'Adaptor',
                  cell: ({ name }) => (
                    <a class="name" href={path`#/adaptors/${name}`}>
                      {name}
                    </a>
                  ),
                },
                { title: 'State', cell: (adaptor) => <State look={stateLook(adaptor)} /> },
                { title: 'Type', kind: 'minor', cell: ({ type }) => type },
                { title: 'Rests on', kind: 'minor', cell: ({ restsOn }) => restsOn.map(linkTo) },
                { title: 'Listens on', kind: 'minor', cell: ({ listening }) => Object.values(listening).join(', ') },
                { title: 'Peers', cell: peersOf },
                { title: 'Open', kind: 'number', cell: ({ activities }) => count(activities) },
              ]}
            />
          )}
        </When>
      </Card>
      {creating && <CreateAdaptor onClose={() => setCreating(false)} />}
    </Page>
  );
}

export function Adaptors({ at: [name] }: { at: readonly string[] }): JSX.Element {
  return name ? <OneAdaptor key={name} name={name} /> : <AllAdaptors />;
}
