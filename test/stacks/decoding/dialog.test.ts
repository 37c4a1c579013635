import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { showM3uaDialog } from '../../../stacks/decoding/dialog.js';
import { encodeMessage, layerNamed } from '../../../stacks/decoding/messages.js';
import { blankPacked } from '../../../stacks/decoding/packed-text.js';
import { decodeUssd, encodeUssd } from '../../../stacks/sms/ussd-text.js';

const address = { routeOn: 'ssn', ssn: 8 };
const message = (direction: 'in' | 'out', bytes: Buffer) => ({ direction, bytes, layer: 'm3ua', peer: 'p' });

function data(direction: 'in' | 'out', payload: object) {
  const sccp = { type: 'UDT', protocolClass: 0, called: address, calling: address, ...payload };
  const protocolData = { opc: 1, dpc: 2, si: 3, ni: 2, mp: 0, sls: 0, sccp };
  return message(direction, encodeMessage(layerNamed('m3ua'), { type: 'DATA', protocolData }));
}

const invoke = { kind: 'invoke', invokeId: 1, operation: 60, map: { text: 'Hi' } };
const later = data('out', { tcap: { kind: 'continue', otid: '02', dtid: '01', components: [invoke] } });
const begin = (applicationContext: string) =>
  data('in', { tcap: { kind: 'begin', otid: '01', dialogue: { kind: 'aarq', applicationContext } } });

test("the first message's context explains later ones, and what no schema covers is a BER tree", () => {
  expect(showM3uaDialog([begin('0.4.0.0.1.0.19.2'), later])[1]!.summary).toBe('Continue unstructuredSS-Request "Hi"');
  const { summary, tree } = showM3uaDialog([begin('1.2.3'), later])[1] as any;
  expect(summary).toBe('Continue invoke 60');
  expect(tree.protocolData.sccp.tcap.components[0].tree.children).toHaveLength(2);
});

test('mangled messages are still shown', () => {
  expect(showM3uaDialog([message('in', Buffer.of(1, 0))])[0]!.summary).toBe('Unreadable M3UA');
  fc.assert(
    fc.property(fc.nat(later.bytes.length - 1), fc.nat(255), (at, octet) => {
      const bytes = Buffer.from(later.bytes).fill(octet, at, at + 1);
      expect(showM3uaDialog([message('in', bytes)])[0]!.summary).not.toMatch(/^$|undefined/);
    }),
  );
});

test('a secret in packed text is blanked at each alignment', () => {
  for (let lead = ''; lead.length < 8; lead += 'a') {
    const { dcs, octets } = encodeUssd(`${lead}s3cret!`) as any;
    expect(decodeUssd(dcs, blankPacked(Buffer.from(octets), ['s3cret', 'Ж']))).toBe(`${lead}******!`);
  }
});
