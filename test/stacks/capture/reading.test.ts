import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { sctpFlow, tcpFlow } from '../../../stacks/capture/flows.js';
import { encodeMessage, layerNamed } from '../../../stacks/decoding/messages.js';
import { docExample } from '../../support/docs.js';
import {
  chunk,
  dialled,
  dialling,
  ipv4,
  ipv6,
  join,
  m3uaOf,
  pcap,
  sccpOf,
  sctp,
  shown,
  tcp,
  u16,
  u32,
} from './packets.js';

const one = sctp(chunk(1, dialled('*1#')));
const MACS = Buffer.alloc(12, 2);

test.each<[string, number, Buffer]>([
  ['Ethernet, with a trailer', 1, join(MACS, u16(0x0800), ipv4(one), [0, 0, 0, 0])],
  ['two VLANs', 1, join(MACS, u16(0x88a8), u16(5), u16(0x8100), u16(6), u16(0x86dd), ipv6(one))],
  ['Linux cooked', 113, join(Buffer.alloc(14), u16(0x0800), ipv4(one))],
  ['Linux cooked 2', 276, join(u16(0x0800), Buffer.alloc(18), ipv4(one))],
  ['loopback', 0, join([2, 0, 0, 0], ipv4(one))],
  ['IPv6 options', 229, ipv6(join([132, 0, 1, 4, 0, 0, 0, 0], one), 60)],
  ['SCTP in UDP', 101, ipv4(join(u16(9899), u16(9899), u16(8 + one.length), u16(0), one), 17)],
])('%s', async (_name, linkType, packet) => {
  expect(await shown(pcap([packet], linkType))).toMatchObject({
    texts: ['*1#'],
    notes: ['Packets: 1. SS7 messages: 1.'],
  });
});

test('IP fragments are joined in any order', async () => {
  const [head, tail] = [one.subarray(0, 40), one.subarray(40)];
  const v6 = (place: number, part: Buffer) => ipv6(join([132, 0], u16(place), u32(5), part), 44);
  expect((await shown(pcap([ipv4(tail, 132, 5), ipv4(head, 132, 0x2000)]))).texts).toEqual(['*1#']);
  expect((await shown(pcap([v6(1, head), v6(40, tail)]))).rows).toMatchObject([
    { packet: 2, from: '[2001:db8::1]:2905' },
  ]);
  expect((await shown(pcap([v6(1, head)]))).notes[1]).toBe('Passed over fragments whose rest is missing: 1.');
});

test('SCTP chunks that are bundled, fragmented across the last TSN, and sent again on another path', async () => {
  const long = dialled('*3#');
  const sack = join([3, 0], u16(16), u32(0), u32(9), u32(0));
  const packets = [
    ipv4(sctp(sack, chunk(1, dialled('*1#')), chunk(2, dialled('*2#'), 3, 0))),
    ipv4(sctp(chunk(0, long.subarray(21), 1))),
    ipv4(sctp(chunk(2, dialled('*2#'))), 132, 0, 2),
    ipv4(sctp(chunk(2 ** 32 - 2, long.subarray(0, 10), 2), chunk(2 ** 32 - 1, long.subarray(10, 21), 0))),
    ipv4(sctp(chunk(3, long, 3, 46))),
  ];
  expect(await shown(pcap(packets))).toMatchObject({
    texts: ['*1#', '*2#', '*3#'],
    notes: [expect.anything(), 'Passed over SCTP messages of other protocols: 1.', 'Passed over retransmissions: 1.'],
  });
});

test('TCP segments that are split, late, repeated and lost', async () => {
  const stream = join(...['*1#', '*2#', '*3#', '*4#', '*5#'].map(dialled));
  const size = stream.length / 5;
  const part = (from: number, to: number) => ipv4(tcp(2 ** 32 - 20 + from, stream.subarray(from, to)), 6);
  const packets = [part(0, 5), part(size + 9, size * 3), part(5, size + 12), part(0, 5), part(size * 4, size * 5)];
  expect(await shown(pcap(packets))).toMatchObject({
    texts: ['*1#', '*2#', '*3#', '*5#'],
    notes: [expect.anything(), 'Passed over retransmissions: 1.', 'Passed over gaps in TCP streams: 1.'],
  });
});

test('the captures that traces write', async () => {
  const ends = [
    { ip: '192.0.2.1', port: 49_152 },
    { ip: '192.0.2.2', port: 2905 },
  ] as const;
  for (const flow of [sctpFlow(ends, 3), tcpFlow(ends)]) {
    expect((await shown(pcap([...flow(0, dialled('*1#')), ...flow(1, dialled('*2#'))]))).texts).toEqual(['*1#', '*2#']);
  }
});

test("a Begin's context decides how the dialog's later messages are read", async () => {
  const dialogue = { kind: 'aarq', applicationContext: '0.4.0.0.1.0.19.2' };
  const end = {
    kind: 'end',
    dtid: '00000007',
    components: [{ kind: 'result', invokeId: 1, operation: 59, map: { text: 'Bye' } }],
  };
  // No application is known by subsystem 200.
  const messages = [
    m3uaOf(sccpOf({ tcap: dialling('*1#', { dialogue }) }, 200)),
    m3uaOf(sccpOf({ tcap: end }, 200), 2, 1),
  ];
  const packets = messages.map((message, index) => ipv4(sctp(chunk(index, message))));
  expect((await shown(pcap(packets))).texts).toEqual(['*1#', 'Bye']);
  expect((await shown(pcap(packets.slice(1)))).texts).toEqual(['End result']);
});

test('SCCP segments are joined', async () => {
  const whole = encodeMessage(layerNamed('tcap'), dialling('*1#')).toString('hex');
  const packets = [whole.slice(0, 20), whole.slice(20)].map((data, index) => {
    const segmentation = { first: index === 0, inSequence: true, remaining: 1 - index, localReference: 5 };
    return ipv4(sctp(chunk(index, m3uaOf(sccpOf({ type: 'XUDT', hopCounter: 15, data, segmentation })))));
  });
  expect((await shown(pcap(packets))).texts).toEqual(['XUDT segment, 1 to come', '*1#']);
});

test("the manual's lines, and the tree", async () => {
  const up = encodeMessage(layerNamed('m3ua'), { type: 'ASPUP' });
  const file = pcap([ipv4(sctp(chunk(1, up))), ipv4(sctp(chunk(2, dialled('*100#'))))]);
  expect((await shown(file, { format: 'summary' })).text).toBe(docExample('decoding.md', 'capture'));
  expect((await shown(file, { format: 'tree' })).text).toMatch(/ASPUP\nm3ua\n[^]*└ text: \*100#\n/);
});

test('a cut, damaged or foreign file says so after what could be read, in pieces of any size', async () => {
  const file = pcap([ipv4(one), ipv4(sctp(chunk(2, join([1, 0, 1, 1], u32(99))))), ipv4(one)]);
  const cut = await shown(file.subarray(0, -3), { step: 7 });
  expect(cut.texts).toEqual(['*1#', expect.stringMatching(/^Unreadable: m3ua/)]);
  expect(cut.error.message).toBe('The capture is cut short after packet 2.');
  expect((await shown(join(file, Buffer.alloc(16, 0xff)))).error.message).toMatch(/damaged after packet 3/);
  expect((await shown(Buffer.from('hello, world'))).error.message).toMatch(/not a pcap or pcapng file/);
  expect((await shown(pcap([one], 105))).notes[1]).toMatch(/link type 105/);
});

test('a mangled file gives only the error of captures', async () => {
  const file = pcap([ipv4(one), ipv6(one), ipv4(tcp(1, dialled('*2#')), 6)]);
  const edits = fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const mangled = Buffer.from(file);
      for (const [at, value] of changes) mangled[at] = value;
      const { error } = await shown(mangled);
      if (error && error.code !== 'capture') throw error;
    }),
    { numRuns: 500 },
  );
});
