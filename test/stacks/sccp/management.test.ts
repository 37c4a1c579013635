import { expect, test } from '@jest/globals';
import { at, SccpNetwork, title } from '../../support/sccp-network.js';

const dominant = {
  rules: { hlr: { digits: '*', primary: { pointCode: 2, ssn: 6 }, backup: { pointCode: 3, ssn: 6 } } },
};

test('concerned points hear of a subsystem, and a dominant rule follows it', () => {
  const network = new SccpNetwork();
  const a = network.node(1, dominant);
  const hlr = network.node(2, { concernedPoints: { 1: { pointCode: 1 } } });
  hlr.bind(6)();
  network.flush();
  a.send(title('44'));
  expect(() => a.send(at(2, 6))).toThrow('the subsystem is prohibited');
  expect(a.stack.view().remoteSubsystems).toEqual([{ pointCode: 2, ssn: 6, allowed: false, underTest: true }]);
  expect(hlr.stack.view().localSubsystems).toEqual([{ ssn: 6, allowed: false }]);
  hlr.bind(6);
  network.flush();
  a.send(title('44'));
  expect(network.ladder()).toEqual(['2>1 SSA 6@2', '2>1 SSP 6@2', '1>3 UDT', '2>1 SSA 6@2', '1>2 UDT']);
  expect([network.clock.timerCount, a.stack.counters.failedOver]).toEqual([0, 1]);
});

test('a message for a failed subsystem draws SSP, and tests at growing intervals find it back', () => {
  const network = new SccpNetwork();
  const a = network.node(1, dominant, { timers: { subsystemTestMax: 20_000 } });
  const hlr = network.node(2);
  hlr.bind(6)();
  a.send(title('44'));
  expect(network.ladder()).toEqual(['1>2 UDT', '2>1 UDTS 3', '2>1 SSP 6@2']);
  for (const ms of [10_000, 15_000, 20_000, 20_000]) {
    network.wait(ms - 1);
    expect(network.ladder()).toEqual([]);
    network.wait(1);
    expect(network.ladder()).toEqual(['1>2 SST 6@2']);
  }
  hlr.bind(6);
  network.wait(20_000);
  a.send(title('44'));
  expect(network.ladder()).toEqual(['1>2 SST 6@2', '2>1 SSA 6@2', '1>2 UDT']);
  expect(network.clock.timerCount).toBe(0);
});

test('a pause ends tests; on resume a marked subsystem is tested first, and a concerned point catches up', () => {
  const network = new SccpNetwork();
  const remoteSubsystems = { 1: { pointCode: 2, ssn: 6, prohibitedOnResume: true } };
  const a = network.node(1, { ...dominant, remoteSubsystems, concernedPoints: { 1: { pointCode: 2 } } });
  network.pause(2);
  a.bind(8);
  expect(a.stack.view().remotePoints).toEqual([{ pointCode: 2, reachable: false, sccpAllowed: true }]);
  network.resume(2);
  a.send(title('44'));
  expect(network.ladder()).toEqual(['1>2 SST 6@2', '1>2 SSA 8@1', '1>3 UDT']);
  network.pause(2);
  expect(network.clock.timerCount).toBe(0);
});

test('an unavailable SCCP is avoided until a test of it draws no complaint', () => {
  const network = new SccpNetwork();
  const a = network.node(1, dominant);
  const complain = () => a.stack.onStatus({ kind: 'userUnavailable', dpc: 2, si: 3, cause: 'unknown' });
  complain();
  network.wait(10_000);
  complain();
  network.wait(15_000);
  a.send(title('44'));
  network.wait(22_500);
  a.send(title('44'));
  expect(network.ladder()).toEqual(['1>2 SST 1@2', '1>2 SST 1@2', '1>3 UDT', '1>2 UDT']);
});

test('a change keeps what is prohibited and tells a new concerned point; reset leaves no timer', () => {
  const network = new SccpNetwork();
  const a = network.node(1, dominant);
  a.bind(8);
  network.inject(2, 1, { called: at(1, 1), calling: at(2, 1), data: Buffer.of(2, 6, 2, 0, 0) });
  a.reconfigure({ ...dominant, concernedPoints: { 1: { pointCode: 9 } } });
  a.send(title('44'));
  expect(network.ladder()).toEqual(['1>9 SSA 8@1', '1>3 UDT']);
  a.stack.reset();
  expect(network.clock.timerCount).toBe(0);
});
