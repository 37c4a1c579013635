import { afterEach, expect, test } from '@jest/globals';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { formatDuration } from '../../../base/duration.js';
import { FakeClock } from '../../../base/fake-clock.js';
import { Ss7Adaptor, type SccpProvider, type Unitdata } from '../../../resource-adaptors/ss7/index.js';
import { encodeM3ua, M3UA_FRAMING } from '../../../stacks/m3ua/codec.js';
import { M3UA_TIMERS } from '../../../stacks/m3ua/options.js';
import { decodeSccp, encodeSccp } from '../../../stacks/sccp/codec.js';
import { REASSEMBLY_LIMITS } from '../../../stacks/sccp/reassembly.js';
import { SCCP_TIMERS } from '../../../stacks/sccp/settings.js';
import { TCP_LIMITS, TCP_TIMERS } from '../../../stacks/transport/tcp-options.js';
import { corpusPath } from '../../support/corpus.js';
import { docExample, docPage } from '../../support/docs.js';
import { M3uaTool, until } from '../../support/m3ua-tool.js';
import { describeWith } from '../../support/needs.js';
import { recordingLog } from '../../support/recording-log.js';
import { dissect } from '../../support/tshark.js';

const made: any[] = [];
afterEach(() => Promise.all(made.splice(0).map((adaptor) => adaptor.deactivate())));

const tools = { listen: { port: 0 }, peerPointCodes: [1], routingContext: 101, networkAppearance: 102 };

function entity() {
  const [clock, log] = [new FakeClock(), recordingLog()];
  const alarms = { raise: () => undefined, clear: () => undefined };
  const adaptor = Ss7Adaptor.create({
    name: 'ss7',
    clock,
    log,
    alarms,
    tap: () => undefined,
    listenPort: (port: number) => port,
  } as any);
  made.push(adaptor);
  const sccp: SccpProvider = adaptor.link!(undefined as never);
  const activate = async (associations: object = { tools }, more: object = {}) => {
    await adaptor.activate(Ss7Adaptor.config.parse({ pointCode: 2, associations, ...more }));
    return Number(Object.values(adaptor.status!().listening!)[0]?.split(':')[1]);
  };
  return { adaptor, sccp, clock, log, activate, peers: () => adaptor.status!().peers! };
}

function echoing(ssn = 99) {
  const node = entity();
  const onUnitdata = (one: Unitdata) => node.sccp.send({ ...one, called: one.calling, calling: one.called });
  node.sccp.bind(ssn, { onUnitdata, onNotice: () => undefined });
  return node;
}

function ping(text: string): Buffer {
  const party = { routeOn: 'ssn', ssn: 99 } as const;
  const data = encodeSccp({ type: 'UDT', called: party, calling: party, data: Buffer.from(text) });
  return encodeM3ua({ type: 'DATA', protocolData: { opc: 1, dpc: 2, si: 3, ni: 2, mp: 0, sls: 1, data } });
}

async function expectEcho(tool: M3uaTool, text: string) {
  tool.send(ping(text));
  const [reply] = await tool.take(1);
  expect(`${decodeSccp(reply.protocolData!.data).data}`).toBe(text);
}

const session = Buffer.concat([encodeM3ua({ type: 'ASPUP' }), encodeM3ua({ type: 'ASPAC' }), ping('other')]);

test('a stream that is cut, reset or spoilt at any byte harms only its own connection', async () => {
  const { activate, log, clock } = echoing();
  const port = await activate();
  const bystander = await (await M3uaTool.connect(port)).activate();
  for (let at = 0; at <= session.length; at++) {
    const spoilt = Buffer.from(session);
    spoilt[at] ^= 0xff;
    for (const [bytes, reset] of [[session.subarray(0, at)], [session.subarray(0, at), true], [spoilt]] as const) {
      const { socket } = await M3uaTool.connect(port);
      if (reset) socket.write(bytes, () => socket.resetAndDestroy());
      else socket.end(bytes);
      await once(socket, 'close');
    }
    await expectEcho(bystander, `at ${at}`);
  }
  await until(() => clock.timerCount === 0);
  expect(bystander.received).toEqual([]);
  expect(log.lines.filter(({ level }) => level === 'error')).toEqual([]);
}, 20_000);

test('a tool that writes a byte at a time and half-closes still gets its replies', async () => {
  const tool = await M3uaTool.connect(await echoing().activate());
  for (const octet of session)
    await new Promise((resolve) => tool.socket.write(Buffer.of(octet), () => setImmediate(resolve)));
  tool.socket.end();
  expect((await tool.take(5)).map(({ type }) => type)).toEqual(['ASPUP_ACK', 'NTFY', 'ASPAC_ACK', 'NTFY', 'DATA']);
});

test('two entities exchange long data, and again after the listener restarts with its bindings', async () => {
  const [server, client] = [echoing(), entity()];
  const port = await server.activate();
  const stp = { connect: { port }, peerPointCodes: [2], routingContext: 101 };
  await client.activate({ stp }, { pointCode: 1, defaultRoute: 2, globalTitle: { digits: '+4477' } });
  const got: Unitdata[] = [];
  client.sccp.bind(6, { onUnitdata: (one) => got.push(one), onNotice: () => undefined });
  const [data, calling] = [Buffer.alloc(1000, 'abc'), client.sccp.localAddress(6)];
  const send = () => client.sccp.send({ called: { routeOn: 'ssn', ssn: 99 }, calling, data, sls: 3 } as any);

  await until(() => client.peers()[0].up);
  send();
  await until(() => got[0]);
  expect(got[0]).toMatchObject({ data, called: { routeOn: 'gt', globalTitle: { digits: '4477' } } });

  await server.adaptor.deactivate();
  await until(() => client.peers()[0].reason === 'the peer closed the connection');
  expect(send).toThrow('No route to point code 2');
  await server.activate({ tools: { ...tools, listen: { port } } });
  expect(server.adaptor.link!(undefined as never)).toBe(server.sccp);
  await until(() => (client.clock.advanceSync(10), client.peers()[0].up));
  send();
  await client.adaptor.deactivate();
  expect(server.adaptor.status!().counters).toMatchObject({ m3uaDataIn: 10, sccpReceived: 10 });
  expect(client.clock.timerCount).toBe(0);
});

test('a port in use fails activation, and leaves the other listeners closed', async () => {
  const [holder, scout, late] = [entity(), entity(), entity()];
  const [taken, free] = [await holder.activate(), await scout.activate()];
  await scout.adaptor.deactivate();
  const on = (port: number) => ({ ...tools, listen: { port } });
  await expect(late.activate({ first: on(free), second: on(taken) })).rejects.toThrow(
    `Association 'second': Cannot listen on 127.0.0.1:${taken}: the port is in use.`,
  );
  expect(await scout.activate({ again: on(free) })).toBe(free);
  expect(late.peers()).toMatchObject([{ up: false, reason: 'not started' }, { up: false }]);
});

test.each([
  [{ associations: {} }, /at least one association/],
  [{ associations: { a: { peerPointCodes: [1] } } }, /either 'listen' or 'connect'/],
  [{ pointCode: 20000 }, /ITU point code/],
  [{ defaultRoute: 5 }, /No association leads there/],
  [{ globalTitle: { digits: 4477 } }, /in quotes/],
])('the configuration %j is refused', (change, message) => {
  expect(() => Ss7Adaptor.config.parse({ pointCode: 2, associations: { tools }, ...change })).toThrow(message);
});

test('the manual has a valid example, and the timers and limits of the code', () => {
  const { type, config } = parse(docExample('ss7.md', 'entity')).adaptors.ss7;
  expect(type).toBe(Ss7Adaptor.type);
  expect(Ss7Adaptor.config.parse(config).associations!.stp.timers.beat).toBe(5000);
  const page = docPage('ss7.md').replace(/ +/g, ' ');
  for (const [name, spec] of Object.entries({ ...M3UA_TIMERS, ...TCP_TIMERS, ...SCCP_TIMERS })) {
    const [usual, min, max] = [spec.default, spec.min, spec.max].map(formatDuration);
    expect(page).toContain(`| \`${name}\` | ${usual} | ${min} to ${max} |`);
  }
  const limits = [M3UA_FRAMING.maxLength, TCP_LIMITS.maxConnections, ...Object.values(REASSEMBLY_LIMITS)];
  for (const limit of [...limits, `${TCP_LIMITS.maxQueuedBytes >> 20} MiB`]) {
    expect(page).toContain(`| ${limit.toLocaleString('en')} `);
  }
});

describeWith(['corpus', 'tshark'], 'a jSS7 client', () => {
  test("gets the very handshake that jSS7's server gives, and replies that tshark reads", async () => {
    const exchange = JSON.parse(readFileSync(corpusPath('jss7-ussd-exchange.json'), 'utf8')).slice(0, 7);
    const from = (side: string) =>
      exchange.filter((one: any) => one.from === side).map((one: any) => Buffer.from(one.hex, 'hex'));
    const tool = await M3uaTool.connect(await echoing(8).activate());
    tool.send(...from('client'), Buffer.from('0100036300000008', 'hex'));
    await until(() => tool.received.length === 6);
    expect(tool.received.slice(0, 4)).toEqual(from('server'));
    const read = dissect('m3ua', tool.received, ['m3ua.network_appearance', 'm3ua.routing_context', 'sccp.called.pc']);
    expect(read.flatMap(({ faults }) => faults)).toEqual([]);
    expect(Object.values(read[4].fields).flat()).toEqual(['102', '101', '1']);
  });
});
