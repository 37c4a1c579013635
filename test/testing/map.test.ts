import { describe, expect, test } from '@jest/globals';
import { Link, OnEvent, Sbb } from 'tslee';
import * as map from 'tslee/map';
import { testNode } from 'tslee/testing';
import { question, routing } from '../resource-adaptors/map/link-rig.js';
import { importDocExample } from '../support/docs.js';

const { SendRoutingInfoForSm, MapErrors } = map;

async function asking() {
  const { imsiOf } = await importDocExample('map.md', 'invoke');
  @Sbb('asker')
  class AskerSbb {
    constructor(@Link(map.MapAdaptor) private readonly link: map.MapLink) {}

    @OnEvent(map.UssdDialled, { initial: true })
    async onDialled({ msisdn }: map.UssdDialled, session: map.UssdSession) {
      session.end((await imsiOf(this.link, msisdn)) ?? 'Unknown');
    }
  }
  return testNode({ service: { AskerSbb } });
}

describe('the MAP peer', () => {
  test.each([3, 2, 1])("answers a service's dialog in version %i", async (version) => {
    const node = await asking();
    node.map.limitVersion(version);
    node.map.answer(SendRoutingInfoForSm, ({ msisdn }) => ({ ...routing, imsi: `001${msisdn.digits}` }));
    (await node.dial('*1#')).expectEnd('001447700900001');
    expect(node.map.received(SendRoutingInfoForSm)).toMatchObject([{ smRpPri: true }]);
    node.map.fail(SendRoutingInfoForSm, MapErrors.unknownSubscriber);
    (await node.dial('*1#')).expectEnd('Unknown');
    node.expectNothingOpen();
  });

  test("fails the test when the test's own answer is wrong", async () => {
    const node = await asking();
    node.map.answer(SendRoutingInfoForSm, { ...routing, imsi: 'x' });
    await expect(node.dial('*1#')).rejects.toThrow("the test's answer to sendRoutingInfoForSM failed");
  });

  test.each([map.ShortMsgGatewayV3, map.ShortMsgGatewayV2, map.ShortMsgGatewayV1])(
    'invokes in $name',
    async (context) => {
      const node = await testNode({ service: await importDocExample('map.md', 'serve') });
      expect(await node.map.invoke(SendRoutingInfoForSm, question, { context, from: '4477' })).toEqual(routing);
      const unknown = node.map.invoke(SendRoutingInfoForSm, { ...question, msisdn: map.e164('1') }, { context });
      await expect(unknown).rejects.toMatchObject({ error: MapErrors.unknownSubscriber });
      await expect(node.map.invoke(map.SendImsi, question.msisdn)).rejects.toThrow(map.RejectError);
      node.expectNothingOpen();
    },
  );

  test('says so when no answer comes, and keeps a dialog open while time passes', async () => {
    @Sbb('silent')
    class SilentSbb {
      @OnEvent(SendRoutingInfoForSm.invoked, { initial: true })
      onAsked() {}
    }
    const node = await testNode({ service: { SilentSbb } });
    await expect(node.map.invoke(SendRoutingInfoForSm, question)).rejects.toThrow('No service has answered');
    const dialog = node.map.open({ context: map.ShortMsgGatewayV3 });
    const outcome = dialog.invoke(SendRoutingInfoForSm, question);
    await node.settle();
    expect(dialog.ended).toBe(false);
    await node.advance('1m');
    await expect(outcome).rejects.toThrow('the peer aborted it');
    node.expectNothingOpen();
  });
});
