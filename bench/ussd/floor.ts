// The least that a Node process can do for a USSD session: frame M3UA, and send canned replies.
import { createServer, type AddressInfo } from 'node:net';
import { END, frame, idAt, isData, Outbox, QUESTION, tcapIn } from './wire.js';

const server = createServer((socket) => {
  const outbox = new Outbox();
  socket.on('error', () => socket.destroy());
  frame(
    socket,
    (buffer, at) => {
      if (!isData(buffer, at)) {
        const messageClass = buffer[at + 2]!;
        return void socket.write(Buffer.from([1, 0, messageClass, messageClass === 3 ? 4 : 3, 0, 0, 0, 8]));
      }
      const tcap = tcapIn(buffer, at);
      const id = buffer.readUInt32BE(idAt(buffer, tcap, 0));
      if (buffer[tcap] === 0x62) outbox.add(QUESTION, id, id);
      else outbox.add(END, id);
    },
    () => outbox.flush(socket),
  );
});
server.listen(0, '127.0.0.1', () => console.log(`ready ${(server.address() as AddressInfo).port}`));
