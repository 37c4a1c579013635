import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { docExample } from '../../support/docs.js';
import { httpPeer } from '../../support/http-peer.js';
import { gatewayRig } from '../rig.js';

const ROOT = 'Welcome\n1 Help\n2 Top up';
const HELP = '1 Opening hours\n0 Back';
const again = (menu: string) => `CON Invalid choice.\n${menu}`;

test.each([
  [['*123#', `CON ${ROOT}`, '1', `CON ${HELP}`, '0', `CON ${ROOT}`, ' 1', `CON ${HELP}`, '1', 'END We open at 9.']],
  [['*123*1*1#', 'END We open at 9.']],
  [['*123*1*7*1#', again(HELP), '1', 'END We open at 9.']],
  [['*123*0#', again(ROOT), '', again(ROOT), '3', 'END Too many invalid choices. Please dial again.']],
  [['*123*9#', again(ROOT), '9', again(ROOT), '1', `CON ${HELP}`, '9', again(HELP)]],
  [['*123#', `CON ${ROOT}`, '2', 'CON /top-up *123# []', '50', 'CON /top-up *123# [50]']],
  [['*123*2*50#', 'CON /top-up *123# [50]']],
])("the manual's menu: %j", async (steps) => {
  const app = await httpPeer(({ url, form }) => `CON ${url} ${form.serviceCode} [${form.text}]`);
  const descriptor = parse(docExample('ussd-gateway.md', 'gateway').replaceAll('http://127.0.0.1:3000', app.url));
  const rig = await gatewayRig(descriptor.services['ussd-gateway'].config);
  expect(await rig.dial(steps[0]!)).toBe(steps[1]);
  for (let at = 2; at < steps.length; at += 2) expect(await rig.press(steps[at]!)).toBe(steps[at + 1]);
});
