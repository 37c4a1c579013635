import { expect, test } from '@jest/globals';
import { OnEvent, Sbb } from 'tslee';
import { testNode } from 'tslee/testing';
import { importDocExample } from '../support/docs.js';
import { NOTHING, toyContainer } from '../support/toy-container.js';

test("a subscriber's sessions converge on one counter", async () => {
  const node = await testNode({ service: await importDocExample('model.md', 'convergence') });
  (await node.dial('*201#')).expect('Session 1');
  (await node.dial('*201#')).expect('Session 2');
  (await node.dial('*201#', { from: '447700900002' })).expect('Session 1');
});

test('a trial outlives a crash', async () => {
  const node = await testNode({ service: await importDocExample('model.md', 'durable') });
  (await node.dial('*202#')).expectEnd('Your trial has started.');
  await node.crash({ downFor: '1d' });
  await node.advance('5d');
  const said = () => node.logs.map(({ message }) => message).filter((message) => message.startsWith('the trial'));
  expect(said()).toEqual(['the trial goes on']);
  await node.advance('1d');
  expect(said()).toEqual(['the trial goes on', 'the trial is over']);
  node.expectNothingOpen();
});

test('the adaptor of the manual serves, refuses and drains', async () => {
  const { WebAdaptor, Visited } = await importDocExample('adaptors.md', 'adaptor');
  @Sbb('page')
  class Page {
    @OnEvent<any, any>(Visited, { initial: ({ path }) => path === '/' })
    onVisited(_: unknown, visit: any) {
      visit.answer('Welcome');
    }
  }
  const { container, left } = await toyContainer({}, { page: { Page } });
  const entity = container.adaptors.create('web', WebAdaptor, WebAdaptor.config.parse({ listen: { port: 0 } }));
  await container.adaptors.activate(['web']);
  const url = `http://127.0.0.1:${entity.status().listening!.web.replace('port ', '')}`;
  try {
    expect([await (await fetch(url)).text(), (await fetch(`${url}/other`)).status]).toEqual(['Welcome', 404]);
    await container.adaptors.drain('web');
    expect((await fetch(url)).status).toBe(503);
  } finally {
    await container.stop(0);
  }
  expect(left()).toEqual(NOTHING);
});
