import { describe, expect, test } from '@jest/globals';
import * as map from 'tslee/map';
import { IMSI as imsi, linkRig, peer } from '../../../resource-adaptors/map/link-rig.js';
import { NOTHING } from '../../../resource-adaptors/map/rig.js';

const number = map.e164('447700900998');
const triplet = { rand: '01'.repeat(16), sres: '02'.repeat(4), kc: '03'.repeat(8) };
const vectors = { authenticationSetList: { tripletList: [triplet] } };

describe('mobility dialogs', () => {
  test.each([3, 2, 1])('one HLR service registers a subscriber in version %i', async (version) => {
    const rig = await linkRig({}, [map.UpdateLocation], async (invoked, dialog) => {
      await dialog.invoke(map.InsertSubscriberData, {
        msisdn: number,
        teleserviceList: ['telephony'],
        networkAccessMode: 'onlyCircuit',
      });
      dialog.respond(invoked, { hlrNumber: number });
      dialog.close();
    });
    const context = [map.NetworkLocUpV1, map.NetworkLocUpV2, map.NetworkLocUpV3][version - 1]!;
    const vlr = rig.open({ context });
    const registered = vlr.invoke(map.UpdateLocation, { imsi, mscNumber: number, vlrNumber: number });
    await rig.run();
    const { invoke } = rig.shown[0]!;
    expect(invoke.argument).toEqual({
      msisdn: number,
      teleserviceList: ['telephony'],
      networkAccessMode: version === 3 ? 'onlyCircuit' : undefined,
    });
    vlr.respond(invoke, undefined);
    await rig.run();
    const named = version > 1 ? ` 1.${version}` : '';
    expect(rig.steps()).toEqual([
      `-> begin${named} invoke 2`,
      `<- continue${named} invoke 7`,
      '-> continue result',
      '<- end result',
    ]);
    expect(await registered).toEqual({ hlrNumber: number });
    expect(rig.left()).toEqual(NOTHING);
  });

  test('sendAuthenticationInfo falls back to sendParameters', async () => {
    const rig = await linkRig();
    rig.network.configurePeers({ peers: [{ maxVersion: 1 }] });
    const done = await rig.work((link) =>
      link.invoke(map.SendAuthenticationInfo, { imsi, numberOfRequestedVectors: 1 }, peer),
    );
    expect(rig.shown[0]!.invoke.argument).toEqual({
      subscriberId: { imsi },
      requestParameterList: ['requestAuthenticationSet'],
    });
    await rig.answer([{ authenticationSet: triplet }]);
    expect(rig.steps()).toEqual(['<- begin 14.3 invoke 56', '-> abort 14.1', '<- begin invoke 9', '-> end result']);
    expect(done.outcome).toEqual(vectors);
  });

  test('sendIdentification falls back to sendParameters', async () => {
    const rig = await linkRig();
    rig.network.configurePeers({ peers: [{ maxVersion: 1 }] });
    const done = await rig.work((link) => link.invoke(map.SendIdentification, { tmsi: '01020304' }, peer));
    expect(rig.shown[0]!.dialog.context.name).toBe('infoRetrievalContext-v1');
    expect(rig.shown[0]!.invoke.argument).toEqual({
      subscriberId: { tmsi: '01020304' },
      requestParameterList: ['requestImsi', 'requestAuthenticationSet'],
    });
    await rig.answer([{ imsi }, { authenticationSet: triplet }]);
    expect(rig.steps()).toEqual(['<- begin 15.3 invoke 55', '-> abort 15.1', '<- begin invoke 9', '-> end result']);
    expect(done.outcome).toEqual({ imsi, ...vectors });
  });

  test('insertSubscriberData on its own opens the context for subscriber data', async () => {
    const rig = await linkRig();
    await rig.work((link) => link.invoke(map.InsertSubscriberData, { imsi, category: 10 }, peer));
    await rig.answer();
    expect(rig.steps()).toEqual(['<- begin 16.3 invoke 7', '-> end 16.3 result']);
  });
});
