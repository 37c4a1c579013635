import { test } from '@jest/globals';
import { testNode } from 'tslee/testing';
import { parse } from 'yaml';
import * as service from '../../../services/ussd-gateway/index.js';
import { docExample } from '../../support/docs.js';
import { converse } from '../converse.js';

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
  const { config } = parse(docExample('ussd-gateway.md', 'gateway')).services['ussd-gateway'];
  const node = await testNode({ service, config });
  node.http.answer('http://127.0.0.1:3000/', (request) => {
    const form = request.form();
    return `CON ${request.path} ${form.get('serviceCode')} [${form.get('text')}]`;
  });
  await converse(node, steps);
});
