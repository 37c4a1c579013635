import { expect, test } from '@jest/globals';
import { defineAdaptor, OnEvent, Sbb, z } from 'tslee';
import { MapAdaptor, NetworkUnstructuredSsV2, ProcessUnstructuredSsRequest, UssdDialled } from 'tslee/map';
import type { UssdSession } from 'tslee/map';
import { FakeClock, settle } from '../../../base/fake-clock.js';
import { silentLog } from '../../../base/log.js';
import { Container } from '../../../container/container.js';
import { readDefinition } from '../../../container/services/service-definition.js';
import { decodeDialoguePdu, decodeMapParameter, mapName } from '../../../stacks/map/codec.js';
import type { MapDialog } from '../../../stacks/map/dialog.js';
import { MapStack, type MapOpenOptions } from '../../../stacks/map/stack.js';
import type { UssdArgument } from '../../../stacks/map/ussd-types.js';
import type { Invoke } from '../../../stacks/tc-user/dialog.js';
import { readReceived } from '../../../stacks/tcap/salvage.js';
import { TcapStack } from '../../../stacks/tcap/stack.js';
import { describeWith } from '../../support/needs.js';
import { recordingLog } from '../../support/recording-log.js';
import { SccpWire, type Passed } from '../../support/sccp-wire.js';
import { dissect } from '../../support/tshark.js';

export const NOTHING = { activities: 0, entities: 0, timers: 0 };
const wires: SccpWire[] = [];

function describeComponent(component: any): string {
  const { kind, operation, parameter } = component;
  if (kind === 'reject') return `reject ${component.problem}`;
  if (kind === 'error') return `error ${mapName('error', component.error)}`;
  const head = kind === 'invoke' ? `invoke ${operation}` : 'result';
  try {
    const value: any = parameter && decodeMapParameter(kind === 'invoke' ? 'argument' : 'result', operation, parameter);
    const text = typeof value === 'string' ? value : value?.text;
    return text === undefined ? head : `${head} '${text}'`;
  } catch {
    return `${head} (mistyped)`;
  }
}

function describeMessage({ from, data }: Passed): string {
  const { kind, dialogue, components = [] } = readReceived(data) as any;
  const pdus = kind === 'abort' ? (dialogue?.userInformation ?? []).map(decodeDialoguePdu) : [];
  const parts = [...pdus.flatMap(Object.keys), ...components.map(describeComponent)];
  return `${from === 'a' ? '->' : '<-'} ${kind}${parts.length > 0 ? ` ${parts.join(', ')}` : ''}`;
}

/** A node with the `map` adaptor, and the network's own MAP stack at the other end of a wire. `->` is to the node. */
export async function mapRig(config: object = {}) {
  const clock = new FakeClock();
  const log = recordingLog();
  const wire = new SccpWire();
  wires.push(wire);
  const container = new Container({ clock, log });
  const create = () => ({ activate: () => undefined, deactivate: () => undefined, link: () => wire.b });
  container.adaptors.create('ss7', defineAdaptor({ type: 'ss7', config: z.object({}), create }), {});
  container.adaptors.create('map', MapAdaptor, MapAdaptor.config.parse(config));
  expect(await container.adaptors.activate(['map'])).toEqual(new Map());

  const tcap = new TcapStack({ sccp: wire.a, clock, log: silentLog, timers: { idle: 3_600_000 } });
  const network = new MapStack({ tcap, log: silentLog });
  const shown: { invoke: Invoke<any, any>; dialog: MapDialog }[] = [];
  const handset = { onInvoke: (invoke: Invoke, dialog: MapDialog) => shown.push({ invoke, dialog }), onEnded() {} };
  network.bind(8, handset);

  async function run() {
    let before;
    do {
      before = wire.passed.length;
      wire.flush();
      await settle();
    } while (wire.passed.length > before);
  }
  // These services use no store, so they need no setting up.
  const deploy = (exported: Record<string, unknown>) =>
    container.services.install(
      container.services.prepare({ name: 'service', definition: readDefinition('service', exported) }),
    );
  const open = (options: Partial<MapOpenOptions> = {}) => {
    const addresses = { localAddress: wire.a.localAddress(8), remoteAddress: wire.b.localAddress(147) };
    return network.open({ context: NetworkUnstructuredSsV2, ...addresses, ...options }, handset);
  };
  let read = 0;

  return {
    ...{ clock, log, wire, container, network, shown, run, deploy, open },
    /** Deploys a service that takes every dialled string. */
    serve(handler: (session: UssdSession, dialled: UssdDialled) => unknown) {
      @Sbb('any')
      class AnySbb {
        @OnEvent(UssdDialled, { initial: () => true })
        async onDialled(dialled: UssdDialled, session: UssdSession) {
          await handler(session, dialled);
        }
      }
      deploy({ AnySbb });
    },
    async dial(argument: string | UssdArgument = '*1#', options: Partial<MapOpenOptions> = {}) {
      const dialog = open(options);
      const value = typeof argument === 'string' ? { text: argument } : argument;
      const outcome = dialog.invoke(ProcessUnstructuredSsRequest, value);
      await run();
      return { dialog, outcome };
    },
    /** Answers the latest screen. */
    async reply(result?: string | object) {
      const { dialog, invoke } = shown.at(-1)!;
      dialog.respond(invoke, typeof result === 'string' ? { text: result } : result);
      await run();
    },
    async wait(ms: number) {
      await clock.advance(ms);
      await run();
    },
    /** The messages since the last call. */
    ladder: () => wire.passed.slice(read, (read = wire.passed.length)).map(describeMessage),
    left: () => ({ ...container.census(), timers: clock.timerCount }),
  };
}

/** Put it last in a file: it checks all that the node sent in the tests before it. */
export function tsharkReadsWhatWasSent(expected: Record<string, string[]>): void {
  describeWith(['tshark'], 'tshark', () => {
    test('reads every message that the node sent', () => {
      // The network's messages go too, since a later message is read in the context that its Begin named.
      const passed = wires.flatMap((wire) => wire.passed);
      const dissections = dissect('sccp', passed.map(inUnitdata), Object.keys(expected));
      const sent = dissections.filter((_, index) => passed[index]!.from === 'b');
      expect(sent.flatMap(({ faults }) => faults)).toEqual([]);
      for (const [field, values] of Object.entries(expected)) {
        expect(sent.flatMap(({ fields }) => fields[field])).toEqual(expect.arrayContaining(values));
      }
    });
  });
}

/** An SCCP UDT between subsystems 8, which tells tshark that it is MAP. */
function inUnitdata({ data }: Passed): Buffer {
  return Buffer.concat([Buffer.from([0x09, 0x01, 3, 5, 7, 2, 0x42, 8, 2, 0x42, 8, data.length]), data]);
}
