import { afterEach, expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { FakeClock } from '../../../base/fake-clock.js';
import { silentLog } from '../../../base/log.js';
import { Ss7Entity } from '../../../resource-adaptors/ss7/adaptor.js';
import { ss7Config } from '../../../resource-adaptors/ss7/config.js';
import { M3UA_LIMITS } from '../../../stacks/m3ua/options.js';
import { docExample, docPage } from '../../support/docs.js';
import { M3uaTool, until } from '../../support/m3ua-tool.js';

const made: Ss7Entity[] = [];
afterEach(() => Promise.all(made.splice(0).map((one) => one.deactivate())));

async function entity(config: object) {
  const [clock, raised] = [new FakeClock(), new Map<string, string>()];
  const alarms = {
    raise: (id: string, _: string, text: string) => raised.set(id, text),
    clear: (id: string) => raised.delete(id),
  };
  const context = {
    name: 'ss7',
    clock,
    log: silentLog,
    alarms,
    listenPort: (port: number) => port,
    tap: () => undefined,
  };
  const ss7 = new Ss7Entity(context as any);
  made.push(ss7);
  await ss7.activate(ss7Config.parse(config));
  const got: string[] = [];
  const sccp = ss7.link();
  sccp.bind(8, { onUnitdata: ({ data }) => got.push(`${data}`), onNotice: () => undefined });
  return {
    ss7,
    clock,
    raised,
    got,
    change: (next: object) => ss7.reconfigure(ss7Config.parse(next)),
    port: (name: string) => Number(ss7.status().listening![name].split(':')[1]),
    row: (name: string) => ss7.status().peers!.find((peer) => peer.name === name)!,
    send(pointCode: number, text: string) {
      const called = { routeOn: 'ssn', pointCode, ssn: 8 } as const;
      sccp.send({ called, calling: sccp.localAddress(8), data: Buffer.from(text), sls: 0 } as any);
    },
  };
}

const server = { transport: 'tcp', listen: { port: 0 } };
const accepted = (on: string) => ({ server: on, peer: { host: '127.0.0.1' } });
const client = (port: number, as: object = {}, asp: object = {}) => ({
  pointCode: 1,
  sctp: { associations: { link: { transport: 'tcp', connect: { port } } } },
  m3ua: {
    asps: { a: { association: 'link', ...asp } },
    ases: { x: { asps: ['a'], ...as } },
    routes: [{ as: 'x', dpc: 2 }],
  },
});

test('two ANSI nodes talk through a gateway, one of them by a key that it registers', async () => {
  const gateway = await entity({
    variant: 'ansi',
    sctp: { servers: { s1: server, s2: server }, associations: { l1: accepted('s1'), l2: accepted('s2') } },
    m3ua: {
      asps: { a1: { association: 'l1' }, a2: { association: 'l2', registration: { pointCodes: ['245-16-2'] } } },
      ases: { one: { role: 'sgp', routingContext: 7, asps: ['a1'] } },
      routes: [{ as: 'one', dpc: '0xf51001' }],
    },
  });
  const end = (pointCode: string, far: string, on: string, more: object) =>
    entity({
      variant: 'ansi',
      pointCode,
      associations: { stp: { connect: { port: gateway.port(on) }, peerPointCodes: [far], ...more } },
    });
  const one = await end('245-16-1', '245-16-2', 's1', { routingContext: 7 });
  const stateAtOne = () => one.ss7.view().destinations[0];
  await until(() => one.row('stp').up);
  one.send(0xf51002, 'too early');
  await until(() => stateAtOne().reason?.includes('DUNA'));
  expect(one.row('DPC 16060418')).toMatchObject({ up: false, address: '245-16-2' });
  const two = await end('245-16-2', '245-16-1', 's2', { routingKey: { sis: [3] } });
  await until(() => stateAtOne().state === 'available' && two.row('stp').up);
  one.send(0xf51002, 'there');
  two.send(0xf51001, 'back');
  await until(() => one.got.length + two.got.length === 2);
  expect([one.got, two.got]).toEqual([['back'], ['there']]);
  expect(gateway.row('AS registered-1').up).toBe(true);
});

test('an empty entity grows into an IPSP, whose peer is stopped and started with alarms to match', async () => {
  const ipsp = { role: 'ipsp', exchange: 'double', routingContext: 1 };
  const far = await entity({});
  await far.change({
    pointCode: 2,
    sctp: { servers: { s: server }, associations: { l: accepted('s') } },
    m3ua: { asps: { a: { association: 'l' } }, ases: { x: { ...ipsp, ipspType: 'server', asps: ['a'] } } },
  });
  const port = far.port('s');
  const near = await entity(client(port, ipsp, { started: false }));
  near.clock.advanceSync(2000);
  expect([...near.raised]).toEqual([['as:x', "The application server 'x' is down: a: stopped."]]);
  expect(near.row('DPC 2').reason).toBe("'x' is down (a: stopped)");
  await near.change(client(port, ipsp));
  await until(() => near.row('AS x').up && far.row('AS x').up);
  expect(near.raised.size).toBe(0);
  near.send(2, 'hello');
  await until(() => far.got[0]);
  await far.ss7.deactivate();
  await until(() => near.row('a').state === 'down');
  near.clock.advanceSync(2000);
  expect([...near.raised.keys()]).toEqual(['as:x', 'asp:a']);
  await near.ss7.deactivate();
  expect([near.raised.size, near.clock.timerCount]).toEqual([0, 0]);
});

test('changes, and a change that fails, leave other associations alone; an idle listener is no alarm', async () => {
  const tools = { listen: { port: 0 }, peerPointCodes: [1] };
  const [node, holder] = [
    await entity({ pointCode: 2, associations: { tools } }),
    await entity({ sctp: { servers: { server } } }),
  ];
  const tool = await (await M3uaTool.connect(node.port('tools'))).activate();
  const grown = {
    tools: { ...tools, peerPointCodes: [1, 5] },
    more: { ...tools, peerPointCodes: [6], trafficMode: 'override' },
  };
  expect(await node.change({ pointCode: 2, associations: grown })).toBe(true);
  const clash = { ...tools, listen: { port: holder.port('server') } };
  await expect(node.change({ pointCode: 2, associations: { ...grown, tools, clash } })).rejects.toThrow('in use');
  expect(node.ss7.status().peers!.map(({ name }) => name)).toEqual(['tools', 'more']);
  node.send(5, 'still here');
  expect((await tool.take(1))[0].protocolData).toMatchObject({ dpc: 5 });
  node.clock.advanceSync(5000);
  expect(node.raised.size).toBe(0);
  expect(await node.change({ variant: 'ansi' })).toBe(false);
});

test.each([
  [{ asps: { a: { association: 'lnk' } } }, "no association 'lnk' in sctp.associations. Did you mean 'link'?"],
  [{ asps: { a: { association: 'link' }, b: { association: 'link' } } }, "The ASP 'a' uses it already"],
  [{ ases: { x: { asps: ['b'] } } }, "There is no ASP 'b'"],
  [{ ases: { x: { asps: ['a'] }, y: { asps: ['a'], routingContext: 1 } } }, 'a routing context of its own'],
  [{ ases: { x: { asps: ['a'] }, y: { asps: ['a'], role: 'sgp' } } }, 'whose role or exchange differs'],
  [{ ases: { x: { role: 'sgp', routingKey: {} } } }, 'Only an asp or an IPSP client'],
  [{ routes: [{ as: 'constructor', dpc: 2 }] }, "There is no application server 'constructor'"],
  [
    {
      routes: [
        { as: 'x', dpc: 2 },
        { as: 'x', dpc: '0-0-2' },
      ],
    },
    'given twice',
  ],
  [{ routes: [{ as: 'x', dpc: 2, opc: '245-16-1' }] }, 'Expected an ITU point code'],
  [{ routes: [{ as: 'x', dpc: 'two' }] }, 'Expected a point code'],
])('m3ua with %j is refused', (change, message) => {
  const config = client(1);
  const { error } = ss7Config.safeParse({ ...config, m3ua: { ...config.m3ua, ...change } });
  expect(error?.issues.map((issue) => issue.message)).toEqual([expect.stringContaining(message)]);
});

test("SCCP's point codes are held to the variant too", () => {
  const { error } = ss7Config.safeParse({ sccp: { rules: { r: { digits: '*', primary: { pointCode: '9-0-0' } } } } });
  expect(error?.issues.map(({ path }) => path.join('.'))).toEqual(['sccp.rules.r.primary.pointCode']);
});

test("the manual's long form is valid, also once normalised, and its limits are the code's", () => {
  const config = ss7Config.parse(parse(docExample('ss7.md', 'long-form')));
  expect(ss7Config.parse(JSON.parse(JSON.stringify(config)))).toEqual(config);
  const page = docPage('ss7.md').replace(/ +/g, ' ');
  const { pendingBytes, ...counts } = M3UA_LIMITS;
  for (const limit of Object.values(counts)) expect(page).toContain(`| ${limit.toLocaleString('en')} `);
  expect(page).toContain(`${pendingBytes >> 20} MiB`);
});
