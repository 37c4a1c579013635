import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { request } from 'undici';
import { parse } from 'yaml';
import { docExample } from '../support/docs.js';
import { runTslee, startNode, TsleeProcess, type NodeProcess } from '../support/node-process.js';

let node: NodeProcess;
beforeAll(async () => void (node = await startNode()), 60_000);
afterAll(() => node.stop());

const tslee = (...args: string[]) => runTslee([...args, '--data', node.dataDir]);

async function get(path: string, withToken = true): Promise<[number, string]> {
  const [{ targets }] = parse(docExample('monitoring.md', 'prometheus')).scrape_configs[0].static_configs;
  const address = targets[0].replace(/\d+$/, (port: string) => node.port(Number(port)));
  const token = readFileSync(join(node.dataDir, 'admin-token'), 'utf8').trim();
  const reply = await request(`http://${address}${path}`, {
    headers: withToken ? { authorization: `Bearer ${token}` } : {},
  });
  return [reply.statusCode, await reply.body.text()];
}

test("an operator finds a subscriber's dialog and ends it, and the handset and Prometheus learn of it", async () => {
  const handset = new TsleeProcess(['sim', 'dial', '*151#', '--port-offset', String(node.portOffset)]);
  try {
    await handset.waitFor(/Opening hours/);
    expect((await tslee('activity', 'list', '--subscriber', '33')).stdout).toBe('No open activities.\n');
    const { stdout } = await tslee('activity', 'list', '--subscriber', '4477');
    const [, id] = /^(\S+) +map +map\.ussd +447700900001 +\d+s +ussd-gateway$/m.exec(stdout)!;
    expect((await tslee('activity', 'show', id!)).stdout).toMatch(/waitingForSubscriber +true/);
    expect((await tslee('activity', 'end', id!)).stdout).toBe(`Ended ${id}.\n`);
    expect((await handset.ended).code).toBe(3);
    expect((await get(`/api/v1/activities/${id}`))[0]).toBe(404);
  } finally {
    await handset.stop();
  }
  await delay(1100);
  const [, metrics] = await get('/metrics');
  expect(metrics).toContain('tslee_activities_ended_total{adaptor="map",reason="stopped"} 1\n');
  expect(metrics).toContain('tslee_latency_seconds_count{adaptor="map"} 1\n');
  expect((await get('/metrics', false))[0]).toBe(401);
  expect((await tslee('status')).stdout).toMatch(/^Node demo is ready[^]*^map +map +active/m);
}, 60_000);

test('a node is ready unless a wanted adaptor is not active', async () => {
  const ready = [200, '{"status":"ok"}'];
  expect(await get('/readyz', false)).toEqual(ready);
  await tslee('adaptor', 'drain', 'http');
  expect(await get('/readyz', false)).toEqual([503, '{"status":"unavailable"}']);
  await tslee('adaptor', 'deactivate', 'http');
  expect(await get('/readyz', false)).toEqual(ready);
}, 60_000);

test('the log can be followed, with each line once', async () => {
  const dial = () => runTslee(['sim', 'dial', '*101*1#', '--port-offset', String(node.portOffset)]);
  await dial();
  const flags = ['--search', 'm3ua is active', '--limit', '1', '--json', '--data', node.dataDir];
  const follower = new TsleeProcess(['log', '--follow', ...flags]);
  try {
    await follower.waitFor(/\n/);
    await dial();
    await follower.waitFor(/\n.+\n/);
  } finally {
    await follower.stop();
  }
  const lines = follower.stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.map(({ message }) => message)).toEqual(['M3UA is active', 'M3UA is active']);
  expect(lines[1].seq).toBeGreaterThan(lines[0].seq);
}, 60_000);
