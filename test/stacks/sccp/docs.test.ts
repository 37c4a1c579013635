import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { formatDuration } from '../../../base/duration.js';
import { MAX_RULES } from '../../../resource-adaptors/ss7/sccp-checks.js';
import { MAX_LOCAL_QUEUE } from '../../../stacks/sccp/origination.js';
import { REASSEMBLY_LIMITS } from '../../../stacks/sccp/reassembly.js';
import { MAX_PROHIBITED } from '../../../stacks/sccp/remote-status.js';
import { SCCP_PARAMETERS, SCCP_TIMERS } from '../../../stacks/sccp/settings.js';
import { docExample, projectRoot } from '../../support/docs.js';
import { SccpNetwork, title } from '../../support/sccp-network.js';

test("the manual's rules route as it says", () => {
  const { pointCode, sccp } = parse(docExample('sccp.md', 'rules'));
  const network = new SccpNetwork();
  const node = network.node(pointCode, sccp);
  node.send(title('447700912345'));
  node.send(title('02079', 6, { natureOfAddress: 3 }));
  for (const sls of [0, 8]) node.send(title('331', 6), { sls });
  expect(network.sent()).toMatchObject([
    { dpc: 10, called: { routeOn: 'ssn', ssn: 6 } },
    { dpc: 20, called: title('442079', 6) },
    { dpc: 20 },
    { dpc: 21 },
  ]);
});

test("the manual's defaults, counters and limits are the code's", () => {
  const page = readFileSync(join(projectRoot, 'docs/sccp.md'), 'utf8').replace(/ +/g, ' ');
  for (const [name, value] of Object.entries(SCCP_PARAMETERS)) expect(page).toContain(`\`sccp.${name}\` | ${value} |`);
  for (const [name, timer] of Object.entries(SCCP_TIMERS)) {
    const [usual, min, max] = [timer.default, timer.min, timer.max].map(formatDuration);
    expect(page).toContain(`\`timers.${name}\` | ${usual} | ${min} to ${max} |`);
  }
  for (const name of Object.keys(new SccpNetwork().node(1).stack.counters)) {
    expect(page).toContain(`\`sccp${name[0].toUpperCase()}${name.slice(1)}\``);
  }
  const limits = page
    .split('## Limits')[1]
    .split('\n## ')[0]
    .match(/[\d,]+(?= \|$)/gm);
  const { perPath, total } = REASSEMBLY_LIMITS;
  expect(limits).toEqual(
    [MAX_RULES, perPath, total, MAX_PROHIBITED, MAX_LOCAL_QUEUE].map((n) => n.toLocaleString('en')),
  );
});
