import { expect, test } from '@jest/globals';
import { testNode } from 'tslee/testing';
import * as balance from '../../services/demo-balance/index.js';
import * as echo from '../../services/demo-echo/index.js';
import * as webApp from '../../services/demo-web-app/index.js';
import * as gateway from '../../services/ussd-gateway/index.js';
import { converse } from './converse.js';

const [MENU, QUESTION] = ['CON 1 Balance\n2 Tariff', 'CON What is your answer?'];
const WELCOME = 'CON Welcome to the web demo\n1 My number\n2 Greet me';

async function demo() {
  const config = { rules: [{ code: '*150#', url: 'http://localhost/ussd' }] };
  const node = await testNode({
    service: { ...balance, ...echo, ...webApp },
    services: { gateway: { service: gateway, priority: -1, config } },
  });
  node.http.loopBack('http://localhost/');
  return node;
}

test.each([
  [['*100#', MENU, '1', 'END Balance: 12.50']],
  [['*100#', MENU, '2', 'END Tariff: Standard']],
  [['*100#', MENU, '3', 'END Invalid choice']],
  [['*101*a*b#€ Привет 😀#', 'END a*b#€ Привет 😀']],
  [['*125#', QUESTION, '42', 'END You said: 42']],
  [['*125*1*2#', QUESTION, 'a'.repeat(182), `END ${'a'.repeat(182)}`]],
  [['*125#', QUESTION, 'я'.repeat(80), `END ${'я'.repeat(80)}`]],
  [['*1250#', 'END Unknown service code.']],
  [['*150#', WELCOME, '1', 'END Your number is +447700900001']],
  [['*150*2#', 'CON What is your name?', 'Юля', 'END Hello, Юля!']],
])('%j', async (steps) => converse(await demo(), steps));

test('any caller has an account', async () =>
  converse(await demo(), ['*100#', MENU, '2', 'END Tariff: Guest'], '15550100'));

test('an answer longer than a small screen is quoted whole', async () => {
  const node = await testNode({ service: echo, adaptors: { map: { config: { maxScreenOctets: 70 } } } });
  const session = await node.dial('*125#');
  await session.reply(`${'a'.repeat(80)}bc`);
  expect(session.screens.slice(1)).toEqual([
    { kind: 'notice', text: 'a'.repeat(80) },
    { kind: 'final', text: 'bc' },
  ]);
});
