import { describe, expect, test } from '@jest/globals';
import { DecodeError, LimitError, StateError, TimeoutError } from 'tslee';
import { e164, e212, MapDialogEndedError, MapErrors, OperationError, type UssdDialled } from 'tslee/map';
import {
  BeginSubscriberActivity,
  NetworkFunctionalSsV1,
  ProcessUnstructuredSsData,
} from '../../../stacks/map/ussd-operations.js';
import { mapRig, NOTHING, tsharkReadsWhatWasSent } from './rig.js';

/** A session that waits for a reply. `asked.outcome` becomes the reply or the error. */
async function asking(config?: object, options?: { timeout: number }) {
  const rig = await mapRig(config);
  const asked: { outcome?: any } = {};
  rig.serve(async (session) => {
    asked.outcome = await session.ask('?', options).catch((error) => error);
    session.end('Bye');
  });
  const { dialog } = await rig.dial();
  rig.ladder();
  return { ...rig, asked, dialog };
}

describe('a session', () => {
  test('asks, notifies and ends', async () => {
    const rig = await mapRig();
    rig.serve(async (session, { code }) => {
      const name = await session.ask('Name? {€}');
      await session.notify('1234567');
      session.end(`${code} ${name}`);
    });
    await rig.dial('*100*1#');
    await rig.reply('Юля');
    await rig.reply();
    expect(rig.ladder()).toEqual([
      "-> begin invoke 59 '*100*1#'",
      "<- continue invoke 60 'Name? {€}'",
      "-> continue result 'Юля'",
      "<- continue invoke 61 '1234567'",
      '-> continue result',
      "<- end result '*100*1# Юля'",
    ]);
    expect(rig.left()).toEqual(NOTHING);
  });

  test.each([
    ['*100*1#@', '*100*1#'],
    ['*100#@', '*100#@'],
    ['*100*12@', '*100*12@'],
  ])('takes zero padding off a dialled string: %s is %s', async (sent, text) => {
    const rig = await mapRig();
    rig.serve((session, { code }) => session.end(code));
    await expect((await rig.dial(sent)).outcome).resolves.toMatchObject({ text });
  });

  test('can end with an empty text', async () => {
    const rig = await mapRig();
    rig.serve((session) => session.end(''));
    await expect((await rig.dial()).outcome).resolves.toEqual({ dcs: 0x0f, text: '' });
  });

  test('can fail with a MAP error, but only one that the operation has', async () => {
    const rig = await mapRig();
    rig.serve((session, { code }) => {
      expect(() => session.fail(MapErrors.ussdBusy)).toThrow('ussdBusy is not one of its errors');
      if (code === '*1#') session.fail(MapErrors.callBarred, { callBarringCause: 'operatorBarring' });
      else session.fail();
    });
    await expect((await rig.dial('*1#')).outcome).rejects.toMatchObject({
      error: MapErrors.callBarred,
      parameter: { callBarringCause: 'operatorBarring' },
    });
    await expect((await rig.dial('*2#')).outcome).rejects.toMatchObject({ error: MapErrors.systemFailure });
  });

  test.each([
    [{}, 'a'.repeat(182), 'a'],
    [{}, 'я'.repeat(80), 'я'],
    [{ maxScreenOctets: 70 }, 'a'.repeat(80), 'a'],
  ])('never cuts a screen (%j, case %#)', async (config, longest, more) => {
    const rig = await mapRig(config);
    rig.serve(async (session) => {
      await expect(session.ask(longest + more)).rejects.toThrow(LimitError);
      expect(() => session.end(longest + more)).toThrow(`the limit is ${session.maxScreenOctets}`);
      session.end(longest);
    });
    await rig.dial();
    expect(rig.ladder().slice(1)).toEqual([`<- end result '${longest}'`]);
  });

  test('shows one screen at a time, and an outcome that no one reads harms nothing', async () => {
    const rig = await mapRig();
    rig.serve(async (session) => {
      void session.notify('One');
      await expect(session.ask('Two')).rejects.toThrow(StateError);
      session.end('Bye');
    });
    await rig.dial();
    expect(rig.ladder().at(-1)).toBe("<- end result 'Bye'");
  });

  test('in version 1 has one step', async () => {
    const rig = await mapRig();
    rig.serve(async (session, { code, imsi }) => {
      await expect(session.ask('?')).rejects.toThrow('one step');
      session.end(`${code} ${imsi}`);
    });
    const dialog = rig.open({ context: NetworkFunctionalSsV1 });
    void dialog.invoke(BeginSubscriberActivity, { imsi: '001010000000001', originatingEntityNumber: e164('4477') });
    void dialog.invoke(ProcessUnstructuredSsData, '*1#');
    await rig.run();
    expect(rig.ladder()).toEqual(["-> begin invoke 54, invoke 19 '*1#'", "<- end result '*1# 001010000000001'"]);
  });
});

describe('the subscriber', () => {
  const localAddress = { routeOn: 'gt', ssn: 8, globalTitle: { digits: '4400' } } as const;
  test.each([
    ['the argument', e164('441'), { destinationReference: e164('442') }, { msisdn: '441' }],
    ['the destination', undefined, { destinationReference: e164('442') }, { msisdn: '442' }],
    [
      'the origin',
      undefined,
      { destinationReference: e212('00101'), originationReference: e164('443') },
      { msisdn: '443', imsi: '00101' },
    ],
    [
      "Ericsson's field",
      undefined,
      { originationReference: e164('443'), callingMsisdn: e164('444') },
      { msisdn: '444' },
    ],
    ["nothing but the sender's number", undefined, { originationReference: e164('4400') }, { msisdn: '' }],
    ['nothing', undefined, undefined, { msisdn: '' }],
  ])('is named by %s', async (_, msisdn, openInfo, expected) => {
    const rig = await mapRig();
    const seen: UssdDialled[] = [];
    rig.serve((_session, dialled) => seen.push(dialled));
    await rig.dial({ text: '*1#', msisdn }, { openInfo, localAddress });
    expect(seen).toEqual([{ code: '*1#', callingGlobalTitle: '4400', ...expected }]);
  });
});

describe('ask', () => {
  test('with no reply in time aborts the dialog', async () => {
    const rig = await asking({ timers: { ussdReply: '15s' } });
    await rig.wait(14_999);
    expect(rig.ladder()).toEqual([]);
    await rig.wait(1);
    expect(rig.ladder()).toEqual(['<- abort userAbort']);
    expect(rig.asked.outcome).toBeInstanceOf(TimeoutError);
    expect(rig.left()).toEqual(NOTHING);
  });

  test('waits for its own timeout, past every other timer', async () => {
    const rig = await asking({ timers: { ussdReply: '15s', idle: '20s' } }, { timeout: 45_000 });
    await rig.wait(35_000);
    await rig.reply('1');
    expect(rig.asked.outcome).toBe('1');
  });

  test.each([
    [(dialog: any) => dialog.close(), { reason: 'peerClosed' }],
    [
      (dialog: any) => dialog.abort({ applicationProcedureCancellation: 'callRelease' }),
      { reason: 'peerAborted', detail: 'callRelease' },
    ],
  ])('hears the subscriber hang up (%#)', async (hangUp, expected) => {
    const rig = await asking();
    hangUp(rig.dialog);
    await rig.run();
    expect(rig.asked.outcome).toBeInstanceOf(MapDialogEndedError);
    expect(rig.asked.outcome).toMatchObject(expected);
    expect(rig.ladder()).toHaveLength(1);
    expect(rig.left()).toEqual(NOTHING);
  });

  test('hears a MAP error', async () => {
    const rig = await asking();
    rig.dialog.fail(rig.shown[0]!.invoke, MapErrors.ussdBusy);
    await rig.run();
    expect(rig.asked.outcome).toBeInstanceOf(OperationError);
    expect(rig.asked.outcome.error).toBe(MapErrors.ussdBusy);
  });

  test('takes a result with no string as an empty reply, and refuses one that is not text', async () => {
    const empty = await asking();
    await empty.reply();
    expect(empty.asked.outcome).toBe('');
    const binary = await asking();
    await binary.reply({ dcs: 0x44, hex: '00' });
    expect(binary.asked.outcome).toBeInstanceOf(DecodeError);
  });

  test('rejects a mistyped reply', async () => {
    const rig = await asking();
    rig.dialog.tc.result(rig.shown[0]!.invoke.invokeId, 60, Buffer.from([0x05, 0]));
    rig.dialog.flush();
    await rig.run();
    expect(rig.asked.outcome.problem).toBe('returnResult.mistypedParameter');
    expect(rig.ladder()[1]).toMatch(/^<- \w+ reject returnResult.mistypedParameter/);
  });

  test('fails at once when the route is down', async () => {
    const rig = await mapRig();
    let outcome: unknown;
    rig.serve(async (session) => (outcome = await session.ask('?').catch((error) => error)));
    rig.wire.b.up = false;
    await rig.dial();
    expect(outcome).toMatchObject({ reason: 'undeliverable', detail: 'No route.' });
    expect(rig.container.census()).toEqual({ activities: 0, entities: 0 });
  });
});

describe('the network hears of', () => {
  test('a string that no service claims', async () => {
    const rig = await mapRig();
    await rig.dial();
    expect(rig.ladder()[1]).toBe('<- end error unexpectedDataValue');
    expect(rig.left()).toEqual(NOTHING);
  });

  test.each([
    [0x44, '2a3123'],
    [0x48, '002a00'],
  ])('a string that is not text in the scheme %i', async (dcs, hex) => {
    const rig = await mapRig();
    await rig.dial({ dcs, hex });
    expect(rig.ladder()[1]).toBe('<- end error unknownAlphabet');
  });

  test('a service that fails', async () => {
    const rig = await mapRig();
    rig.serve(() => Promise.reject(new Error('broken')));
    await rig.dial();
    expect(rig.ladder()[1]).toBe('<- abort userAbort');
    expect(rig.left()).toEqual(NOTHING);
  });

  test('a service that never answers', async () => {
    const rig = await mapRig({ timers: { idle: '10s' } });
    rig.serve(() => undefined);
    await rig.dial();
    await rig.wait(10_000);
    expect(rig.ladder().slice(1)).toEqual(['<- abort']);
    expect(rig.left()).toEqual(NOTHING);
  });

  test('a full node', async () => {
    const rig = await asking({ maxDialogs: 1 });
    await expect((await rig.dial()).outcome).rejects.toThrow('resourceLimitation');
  });

  test('a node that is stopping, which lets open sessions finish', async () => {
    const rig = await asking();
    const stopped = rig.container.stop(30_000);
    await rig.dial('*2#');
    await rig.reply('1');
    await stopped;
    expect(rig.ladder()).toEqual([
      "-> begin invoke 59 '*2#'",
      '<- abort',
      "-> continue result '1'",
      "<- end result 'Bye'",
    ]);
  });

  test('the deadline for stopping', async () => {
    const rig = await asking();
    const stopped = rig.container.stop(1000);
    await rig.wait(1000);
    await stopped;
    await rig.run();
    expect(rig.dialog.ending).toEqual({ reason: 'peerAborted', detail: 'shortTermResourceLimitation' });
  });
});

tsharkReadsWhatWasSent({
  'gsm_map.ussd_string': ['Name? {€}', '*100*1# Юля', 'a'.repeat(182), 'я'.repeat(80)],
  'gsm_old.localValue': ['19', '59', '60', '61', '13', '34', '36', '71'],
  'gsm_map.dialogue.map_UserAbortChoice': ['0', '2'],
});
