import { expect, test } from '@jest/globals';
import * as balance from '../../services/demo-balance/index.js';
import * as echo from '../../services/demo-echo/index.js';
import * as webApp from '../../services/demo-web-app/index.js';
import { serviceRig } from './rig.js';

const [MENU, QUESTION] = ['CON 1 Balance\n2 Tariff', 'CON What is your answer?'];
const WELCOME = 'CON Welcome to the web demo\n1 My number\n2 Greet me';

async function demo() {
  const rig = await serviceRig();
  rig.deploy({ ...balance, ...echo, ...webApp });
  rig.deployGateway({ rules: [{ code: '*150#', url: `${rig.url}/ussd` }] });
  return rig;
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
])('%j', async (steps) => {
  const rig = await demo();
  expect(await rig.dial(steps[0]!)).toBe(steps[1]);
  if (steps[2]) expect(await rig.press(steps[2])).toBe(steps[3]);
});

test('any caller has an account', async () => {
  const rig = await demo();
  expect([await rig.dial('*100#', '15550100'), await rig.press('2')]).toEqual([MENU, 'END Tariff: Guest']);
});

test('an answer longer than a small screen is quoted whole', async () => {
  const rig = await serviceRig({ maxScreenOctets: 70 });
  rig.deploy(echo);
  await rig.dial('*125#');
  expect(await rig.press(`${'a'.repeat(80)}bc`)).toBe(`CON ${'a'.repeat(80)}`);
  await rig.reply();
  expect(await rig.screen()).toBe('END bc');
});
