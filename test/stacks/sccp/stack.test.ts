import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { FakeClock } from '../../../base/fake-clock.js';
import type { MtpTransfer } from '../../../stacks/mtp/service.js';
import { decodeSccp, encodeSccp, type SccpMessage } from '../../../stacks/sccp/codec.js';
import { REASSEMBLY_LIMITS } from '../../../stacks/sccp/reassembly.js';
import type { Notice, SccpAddress, Unitdata } from '../../../stacks/sccp/service.js';
import { SccpStack, type SccpOptions } from '../../../stacks/sccp/stack.js';
import { describeWith } from '../../support/needs.js';
import { recordingLog } from '../../support/recording-log.js';
import { dissect } from '../../support/tshark.js';

const us: SccpAddress = { routeOn: 'ssn', pointCode: 2, ssn: 99 };
const them: SccpAddress = { routeOn: 'ssn', pointCode: 1, ssn: 98 };
const titled = (ssn?: number): SccpAddress => ({
  routeOn: 'gt',
  ssn,
  globalTitle: { digits: '447', natureOfAddress: 4 },
});
const data = Buffer.from('hello');
const link = {};

function node(options: Partial<SccpOptions> = {}) {
  const [clock, log] = [new FakeClock(), recordingLog()];
  const [out, got, notices]: [MtpTransfer[], Unitdata[], Notice[]] = [[], [], []];
  const mtp = { bind: () => () => undefined, transfer: (transfer: MtpTransfer) => void out.push(transfer) };
  const sccp = new SccpStack({ mtp, clock, log, pointCode: 2, networkIndicator: 2, ...options });
  const user = { onUnitdata: (one: Unitdata) => got.push(one), onNotice: (one: Notice) => notices.push(one) };
  const unbind = sccp.bind(99, user);
  const receive = (message: Partial<SccpMessage> | Buffer, path = link, dpc = 2) => {
    const usual = { type: 'UDT', returnOnError: true, called: us, calling: them, data } as const;
    const bytes = Buffer.isBuffer(message) ? message : encodeSccp({ ...usual, ...message });
    sccp.onTransfer({ opc: 1, dpc, si: 3, ni: 2, mp: 0, sls: 5, data: bytes, path });
  };
  const flags = { inSequence: false, returnOnError: true, sls: 5, remotePointCode: undefined, path: undefined };
  const send = (change: Partial<Unitdata>) => sccp.send({ called: them, calling: us, data, ...flags, ...change });
  const sent = () => out.splice(0).map((transfer) => decodeSccp(transfer.data));
  return { sccp, clock, log, out, got, notices, user, unbind, receive, send, sent };
}

const piece = (first: boolean, remaining: number, text: string, localReference = 7): Partial<SccpMessage> => ({
  type: 'XUDT',
  data: Buffer.from(text),
  segmentation: { first, remaining, inSequence: false, localReference },
});

test('UDT and XUDT reach their subsystem, by either routing', () => {
  const { receive, got } = node();
  receive({ protocolClass: 1 });
  receive({ type: 'XUDT', called: titled(99), returnOnError: false });
  const common = { calling: them, data, sls: 5, remotePointCode: 1, path: link };
  expect(got).toEqual([
    { ...common, called: us, inSequence: true, returnOnError: true },
    { ...common, called: titled(99), inSequence: false, returnOnError: false },
  ]);
});

test.each([
  [{ ...them, pointCode: 77 }, 77],
  [{ ...them, pointCode: 0 }, 1],
  [{ ...them, pointCode: undefined }, 1],
  [{ ...titled(98), pointCode: 77 }, 1],
])('through a relay at point code 1, %j is answered at %i', (calling, dpc) => {
  const { receive, got, out } = node();
  receive({ calling });
  receive({ calling, type: 'XUDT' });
  receive({ calling, called: { ...us, ssn: 50 } });
  expect([...got.map((one) => one.remotePointCode), out[0].dpc]).toEqual([dpc, dpc, dpc]);
});

test('our translated address routes on its title again, but only towards a title', () => {
  const { send, sent } = node({ defaultRoute: 1 });
  const translated = { ...titled(99), routeOn: 'ssn' } as const;
  send({ called: titled(98), calling: translated });
  send({ called: them, calling: translated });
  send({ called: titled(98), calling: us });
  expect(sent().map(({ calling }) => calling)).toEqual([titled(99), translated, us]);
});

test('what cannot be delivered goes back the way it came, if it asks to', () => {
  const { receive, sent, out, unbind, sccp } = node();
  receive({ type: 'XUDT', called: titled(99), hopCounter: 0 });
  receive({ called: titled() });
  receive({ called: { ...us, ssn: 50 } });
  unbind();
  receive({});
  receive({ returnOnError: false });
  receive({ type: 'UDTS', returnCause: 1 });
  expect(out.every(({ path, dpc }) => path === link && dpc === 1)).toBe(true);
  expect(sent()).toMatchObject([
    { type: 'XUDTS', returnCause: 12 },
    { type: 'UDTS', returnCause: 1 },
    { type: 'UDTS', returnCause: 4 },
    { type: 'UDTS', returnCause: 3, called: them, calling: us, data },
    { type: 'UDT', called: { ssn: 1 }, data: Buffer.of(2, 99, 2, 0, 0) },
  ]);
  expect(sccp.counters.undeliverable).toBe(6);
});

test.each(['UDTS', 'XUDTS'] as const)('%s gives a notice with the addresses that we sent', (type) => {
  const { receive, notices } = node();
  receive({ type, returnCause: 3 });
  expect(notices).toEqual([{ called: them, calling: us, data, returnCause: 3 }]);
});

test('it routes by the given point code, then the address, then the default', () => {
  const { send, out } = node({ defaultRoute: 9 });
  send({ remotePointCode: 7 });
  send({});
  send({ called: titled(6) });
  expect(out.map(({ dpc }) => dpc)).toEqual([7, 1, 9]);
  expect(() => node().send({ called: titled(6) })).toThrow('set defaultRoute');
});

test('data of any length up to 16 segments arrives whole, in messages that MTP3 can carry', () => {
  const [a, b] = [node({ pointCode: 1 }), node()];
  expect(a.sccp.maxUnsegmented(us, them)).toBe(252);
  const check = (length: number) => {
    const long = Buffer.from(Array.from({ length }, (_, i) => i % 251));
    a.send({ called: us, calling: them, data: long });
    const wire = a.out.splice(0).map((transfer) => transfer.data);
    expect(wire.length).toBe(length <= 252 ? 1 : Math.ceil(length / 243));
    expect(Math.max(...wire.map((bytes) => bytes.length))).toBeLessThanOrEqual(268);
    for (const bytes of wire) b.receive(bytes);
    expect(b.got.splice(0).map((one) => [one.data.equals(long), one.inSequence])).toEqual([[true, false]]);
  };
  fc.assert(fc.property(fc.nat(3888), check), { examples: [[252], [253], [486], [487], [3888]] });
  expect(b.clock.timerCount).toBe(0);
  expect(() => a.send({ called: us, data: Buffer.alloc(3889) })).toThrow('3888 octets at most');
});

test('segments from two connections with one address and reference do not mix', () => {
  const { receive, got } = node();
  const other = {};
  receive(piece(true, 1, 'a'));
  receive(piece(true, 1, 'x'), other);
  receive(piece(false, 0, 'b'));
  receive(piece(false, 0, 'y'), other);
  expect(got.map((one) => `${one.data}`)).toEqual(['ab', 'xy']);
});

test('a gap or a late segment returns the first, and leaves nothing', () => {
  const { receive, got, sent, clock } = node();
  receive(piece(true, 2, 'gap'));
  receive(piece(false, 0, 'c'));
  receive(piece(true, 1, 'late'));
  clock.advanceSync(10_000);
  receive(piece(false, 0, 'b'));
  expect(sent().map((one) => `${one.type} ${one.returnCause} ${one.data}`)).toEqual(['XUDTS 8 gap', 'XUDTS 8 late']);
  expect([got, clock.timerCount]).toEqual([[], 0]);
});

test('one connection cannot take all the room for reassembly', () => {
  const { receive, sent, clock, sccp } = node();
  for (let i = 0; i <= REASSEMBLY_LIMITS.perPath; i++) receive(piece(true, 1, 'a', i));
  receive(piece(true, 1, 'a'), {});
  expect(sent()).toMatchObject([{ returnCause: 10 }]);
  expect(clock.timerCount).toBe(REASSEMBLY_LIMITS.perPath + 1);
  sccp.reset();
  expect(clock.timerCount).toBe(0);
});

const statusTest = (ssn: number) => ({
  called: { ...us, ssn: 1 },
  calling: { ...them, ssn: 1 },
  data: Buffer.of(3, ssn, 2, 0, 0),
});

test('SST is answered for a bound subsystem only, and a subsystem is bound once', () => {
  const { receive, sent, sccp, user } = node();
  receive(statusTest(99));
  receive(statusTest(6));
  expect(sent()).toMatchObject([{ called: { pointCode: 1, ssn: 1 }, data: Buffer.of(1, 99, 2, 0, 0) }]);
  expect(() => sccp.bind(99, user)).toThrow('Subsystem 99 is taken');
});

test('other types, garbage and other point codes are counted, and logged sparingly', () => {
  const { receive, sccp, log, out, got } = node();
  for (const hex of ['060000010001010a', 'ee', '', '09', '0900ffffff000000']) receive(Buffer.from(hex, 'hex'));
  receive({}, link, 3);
  expect(sccp.counters).toMatchObject({ unsupported: 2, malformed: 3, wrongPointCode: 1 });
  expect([log.lines.length, out, got]).toEqual([3, [], []]);
});

describeWith(['tshark'], 'what SCCP sends, in tshark', () => {
  test('it reads SSA and returned messages, and reassembles our segments', () => {
    const { receive, send, out } = node();
    receive(statusTest(99));
    receive({ called: titled(97) });
    receive({ type: 'XUDT', called: titled(97) });
    send({ data: Buffer.alloc(600) });
    const fields = [
      'sccpmg.message_type',
      'sccp.return_cause',
      'sccp.segmentation.remaining',
      'sccp.msg.reassembled.length',
    ];
    const read = dissect(
      'sccp',
      out.map((transfer) => transfer.data),
      fields,
    );
    expect(read.map((one) => [...Object.values(one.fields).flat(), ...one.faults].join())).toEqual([
      '0x01',
      '0x04',
      '0x04',
      '0x02',
      '0x01',
      '0x00,600',
    ]);
  });
});
