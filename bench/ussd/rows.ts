import { MeasuredProcess } from '../harness/measured-process.js';
import { ratios, type Row, type Settings } from '../harness/row.js';
import { withDemoNode } from '../harness/tslee-node.js';
import { UssdLoad } from './load.js';

const RATE = 5000;
const WARM_UP_SECONDS = 5;
const OPEN_SESSIONS = 200_000;

/** The server's CPU time for one session, in microseconds. */
export async function cpuPerSession(server: MeasuredProcess, port: number, { seconds }: Settings): Promise<number> {
  const load = await UssdLoad.connect(port);
  try {
    await load.offer(RATE, RATE * WARM_UP_SECONDS);
    const before = await server.cpuUs();
    await load.offer(RATE, RATE * seconds);
    return ((await server.cpuUs()) - before) / (RATE * seconds);
  } finally {
    load.close();
  }
}

async function floorCpu(settings: Settings): Promise<number> {
  const floor = await MeasuredProcess.start(new URL('floor.js', import.meta.url), []);
  try {
    return await cpuPerSession(floor, Number(floor.ready.split(' ')[1]), settings);
  } finally {
    await floor.stop();
  }
}

export const ussdCpu: Row = {
  about: `A USSD session of four TCAP messages over M3UA/TCP, through the container, ${RATE} a second`,
  async run(settings) {
    const floor: number[] = [];
    const tslee: number[] = [];
    for (let run = 0; run < settings.runs; run++) {
      floor.push(await floorCpu(settings));
      tslee.push(await withDemoNode(settings, [], (node) => cpuPerSession(node.process, node.port(2906), settings)));
    }
    return [
      { name: 'floor', unit: 'µs of CPU a session', values: floor },
      { name: 'tslee', unit: 'µs of CPU a session', values: tslee },
      { name: 'ratio', unit: 'times the floor', values: ratios(tslee, floor), aim: 4 },
    ];
  },
};

export const ussdHeap: Row = {
  about: `${OPEN_SESSIONS} USSD sessions waiting for the subscriber's reply`,
  run: (settings) =>
    withDemoNode(settings, ['adaptors.map.config.timers.ussdReply=5m'], async ({ process, port }) => {
      const load = await UssdLoad.connect(port(2906));
      await load.offer(RATE, RATE);
      const before = await process.heapBytes();
      load.answering = false;
      await load.offer(4 * RATE, OPEN_SESSIONS);
      const each = ((await process.heapBytes()) - before) / OPEN_SESSIONS;
      load.close();
      return [{ name: 'tslee', unit: 'bytes of heap and buffers a session', values: [each], aim: 2000 }];
    }),
};
