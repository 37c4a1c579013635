import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Deframer } from '../../../stacks/transport/framing.js';

function deframe(chunks: Buffer[], alignment?: number) {
  const seen: string[] = [];
  const deframer = new Deframer(
    { headerLength: 2, maxLength: 600, alignment, lengthOf: (buffer, at) => buffer.readUInt16BE(at) & 0x7fff },
    {
      onFrame: (buffer, start, end) => void seen.push(buffer.toString('hex', start, end)),
      onFramingLost: (reason) => void seen.push(reason),
    },
  );
  for (const chunk of chunks) deframer.push(chunk);
  return seen;
}

test('messages come out whole wherever the stream is cut, padded or not', () => {
  const messages = fc.array(fc.tuple(fc.uint8Array({ maxLength: 598, size: 'max' }), fc.boolean()), { maxLength: 6 });
  fc.assert(
    fc.property(messages, fc.array(fc.nat(), { maxLength: 200, size: 'max' }), (bodies, cuts) => {
      const frames = bodies.map(([body]) => Buffer.from([0x80 | ((body.length + 2) >> 8), body.length + 2, ...body]));
      const stream = Buffer.concat(frames.flatMap((one, i) => [one, Buffer.alloc(bodies[i][1] ? -one.length & 3 : 0)]));
      const edges = [0, ...cuts.map((cut) => cut % (stream.length + 1)).sort((a, b) => a - b), stream.length];
      const chunks = edges.slice(1).map((end, i) => stream.subarray(edges[i], end));
      expect(deframe(chunks, 4)).toEqual(frames.map((frame) => frame.toString('hex')));
    }),
  );
});

test.each([0, 1, 601])('a length of %i ends the stream, after the messages before it', (length) => {
  const stream = Buffer.of(0, 3, 9, length >> 8, length, 0, 2);
  const expected = ['000309', `the peer sent a message length of ${length}, outside 2 to 600`];
  expect(deframe([stream])).toEqual(expected);
  expect(deframe([...stream].map((octet) => Buffer.of(octet)))).toEqual(expected);
});
