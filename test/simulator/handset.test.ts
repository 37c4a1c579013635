import { describe, expect, test } from '@jest/globals';
import { converse } from '../../simulator/conversation.js';
import { drawScreen } from '../../simulator/display.js';
import { MAX_UNREAD_SCREENS } from '../../simulator/ussd-session.js';
import { MapErrors } from '../../stacks/map/errors.js';
import { UnstructuredSsNotify, UnstructuredSsRequest } from '../../stacks/map/ussd-operations.js';
import { describeWith } from '../support/needs.js';
import { dissect } from '../support/tshark.js';
import { end, rig, type Script } from './rig.js';

const menu: Script = async (dialog, dialled) => {
  await dialog.invoke(UnstructuredSsNotify, { text: 'Welcome' });
  const reply = await dialog.invoke(UnstructuredSsRequest, { text: 'Name?' });
  end(dialog, dialled, `Hello, ${reply?.text}`);
};

describe('a handset', () => {
  test('dials, acknowledges a notice, replies and sees the last screen', async () => {
    const { network, clock, tcap } = rig(menu);
    const session = network.handset().dial('*1#');
    expect(() => session.reply('early')).toThrow(/No question/);
    expect(await session.next()).toEqual({ kind: 'notice', text: 'Welcome' });
    expect(await session.next()).toEqual({ kind: 'question', text: 'Name?' });
    expect(() => session.reply('я'.repeat(81))).toThrow(/162 octets/);
    session.reply('Зоя');
    expect(await session.next()).toEqual({ kind: 'final', text: 'Hello, Зоя' });
    expect([clock.timerCount, tcap.dialogCount]).toEqual([0, 0]);
  });

  test('sends the longest code, with its number', async () => {
    const { network } = rig((dialog, dialled) => {
      const { text, msisdn } = dialled.argument;
      end(dialog, dialled, `${text.length} from ${msisdn.digits}`);
    });
    const session = network.handset('+0123').dial('1'.repeat(182));
    expect(await session.ended).toEqual({ kind: 'final', text: '182 from 0123' });
    expect(() => network.handset('12 34')).toThrow(/not a phone number/);
  });

  test('hangs up with a call release', async () => {
    const { network, endings } = rig(menu);
    expect((await converse(network.handset().dial('*1#'), { answer: () => undefined })).kind).toBe('hungUp');
    expect(endings).toEqual([{ reason: 'peerAborted', detail: 'callRelease' }]);
  });

  test.each<[string, Script]>([
    ['systemFailure', (dialog, dialled) => (dialog.fail(dialled, MapErrors.systemFailure), dialog.close())],
    ['invoke.unrecognizedOperation', (dialog, dialled) => (dialog.reject(dialled), dialog.close())],
    ['peerAborted.userSpecificReason', (dialog) => dialog.abort()],
    ['peerClosed', (dialog) => dialog.close()],
    ['timeout', () => undefined],
    [
      'tooManyScreens',
      async (dialog) => {
        for (let i = 0; i <= MAX_UNREAD_SCREENS; i++) await dialog.invoke(UnstructuredSsNotify, { text: 'x' });
      },
    ],
  ])('fails with the cause %s', async (cause, script) => {
    const { network, clock } = rig(script);
    const session = network.handset().dial('*1#');
    await clock.advance(30_000);
    expect(await session.ended).toMatchObject({ kind: 'failed', cause });
  });

  test('may think for longer than it waits, and hears when the node gives up', async () => {
    const { network, clock } = rig((dialog, dialled) =>
      Promise.resolve(menu(dialog, dialled)).catch(() => dialog.abort()),
    );
    const ending = converse(network.handset().dial('*1#'), { answer: () => new Promise(() => undefined) });
    await clock.advance(60_000);
    expect(await ending).toMatchObject({ cause: 'peerAborted.userSpecificReason' });
  });

  test('fails at once with no route', async () => {
    const { network, wire } = rig(menu);
    wire.a.up = false;
    expect(await network.handset().dial('*1#').ended).toMatchObject({ cause: 'undeliverable' });
  });
});

test('a screen is wrapped inside its frame, and its control characters are made harmless', () => {
  const text = `Your bundle renews tomorrow at midnight\r\n\x1b[2J余额\n${'9'.repeat(34)}`;
  expect(drawScreen('123', { kind: 'final', text }).split('\n').slice(1, -2)).toEqual([
    '  │ Your bundle renews tomorrow at   │',
    '  │ midnight                         │',
    '  │ \ufffd[2J余额                         │',
    '  │ 99999999999999999999999999999999 │',
    '  │ 99                               │',
  ]);
});

describeWith(['tshark'], 'what a handset sends', () => {
  test('is read by tshark', async () => {
    const { network, wire } = rig(menu);
    await converse(network.handset().dial('*1#'), { answer: () => 'Зоя' });
    await converse(network.handset().dial('*1#'), { answer: () => undefined });
    const sent = wire.passed.filter(({ from }) => from === 'a').map(({ data }) => data);
    const cancellation = 'gsm_map.dialogue.applicationProcedureCancellation';
    const read = dissect('tcap', sent, ['e212.imsi', 'e164.msisdn', 'gsm_map.ussd_string', cancellation]);
    expect(read.flatMap(({ faults }) => faults)).toEqual([]);
    expect(read[0]!.fields).toMatchObject({
      'e212.imsi': ['001017700900001'],
      'e164.msisdn': ['447700900999', '447700900001'],
      'gsm_map.ussd_string': ['*1#'],
    });
    expect(read[2]!.fields['gsm_map.ussd_string']).toEqual(['Зоя']);
    expect(read.at(-1)!.fields[cancellation]).toEqual(['3']);
  });
});
