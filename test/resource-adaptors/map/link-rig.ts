import { Link, OnEvent, Sbb, defineEvent } from 'tslee';
import * as map from 'tslee/map';
import type { MapDialog } from '../../../stacks/map/dialog.js';
import { contextOf } from '../../../stacks/tcap/dialogue-portion.js';
import { readReceived } from '../../../stacks/tcap/salvage.js';
import { mapRig } from './rig.js';

export const peer = { remoteAddress: { routeOn: 'ssn', pointCode: 1, ssn: 8 } } as const;
export const IMSI = '001010000000001';
export const question = { msisdn: map.e164('447700900001'), smRpPri: true, serviceCentreAddress: map.e164('4477') };
export const routing = { imsi: IMSI, locationInfoWithLmsi: { networkNodeNumber: map.e164('447700900998') } };
export const toHandset = {
  smRpDa: { imsi: IMSI },
  smRpOa: { serviceCentreAddressOa: map.e164('4477') },
  smRpUi: '0404912143000003101000000000' + '02c834',
};

const Work = defineEvent<(link: map.MapLink) => Promise<unknown>>('test.Work');

/** `mapRig`, with a service that runs what a test gives it, and answers each of `served` with `handle`. */
export async function linkRig(
  config: object = {},
  served: map.MapOperation[] = [],
  handle: (invoked: map.MapInvoked<any>, dialog: map.MapActivity) => unknown = () => undefined,
  exported: object = {},
) {
  const rig = await mapRig(config);
  @Sbb('worker')
  class WorkerSbb {
    constructor(@Link(map.MapAdaptor) private readonly link: map.MapLink) {}

    @OnEvent(Work, { initial: true })
    async onWork(work: (link: map.MapLink) => Promise<unknown>) {
      await work(this.link);
    }
  }
  const servers = served.map((operation) => {
    @Sbb(operation.name.toLowerCase())
    class ServerSbb {
      @OnEvent(operation.invoked, { initial: true })
      async onInvoked(invoked: map.MapInvoked, dialog: map.MapActivity) {
        await handle(invoked, dialog);
      }
    }
    return ServerSbb;
  });
  rig.deploy({ WorkerSbb, ...servers, ...exported });
  let read = 0;
  return {
    ...rig,
    /** `outcome` is what the work gave or threw, once it has. */
    async work(work: (link: map.MapLink) => Promise<unknown>) {
      const done: { outcome?: any } = {};
      rig.container.nullActivities.fire(
        Work,
        async (link) => (done.outcome = await work(link).catch((error) => error)),
      );
      await rig.run();
      return done;
    },
    /** Ends the network's latest dialog with a result. */
    async answer(result?: unknown) {
      const { dialog, invoke } = rig.shown.at(-1)!;
      dialog.respond(invoke, result);
      dialog.close();
      await rig.run();
    },
    async outcomeOf(dialog: MapDialog, operation: map.Operation, argument: unknown): Promise<any> {
      const outcome = dialog.invoke(operation, argument).catch((error) => error);
      await rig.run();
      return outcome;
    },
    /** The messages since the last call, each with the family and version that it names. */
    steps: () =>
      rig.wire.passed.slice(read, (read = rig.wire.passed.length)).map(({ from, data }) => {
        const { kind, dialogue, components = [] } = readReceived(data) as any;
        const parts = components.map((each: any) =>
          each.kind === 'invoke'
            ? `invoke ${each.operation}`
            : each.last === false
              ? 'segment'
              : `${each.kind} ${each.error ?? each.problem ?? ''}`.trim(),
        );
        const context = contextOf(dialogue)?.split('.').slice(-2).join('.');
        return [from === 'a' ? '->' : '<-', kind, context, parts.join(', ')].filter(Boolean).join(' ');
      }),
  };
}
