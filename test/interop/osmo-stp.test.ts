import { expect, test } from '@jest/globals';
import { describeWith } from '../support/needs.js';
import { GUEST_NEEDS, inGuest } from './sctp-guest/run.js';

const all = (completed: number) => ({ completed, failed: {} });

describeWith([...GUEST_NEEDS, 'osmo-stp'], 'descriptors/osmo-stp.yaml behind osmo-stp', () => {
  const seen = inGuest('stp.js');

  test('it serves USSD', () => {
    expect(seen('ussd')).toEqual([
      { kind: 'final', text: 'hello' },
      { kind: 'final', text: expect.stringContaining('yes') },
      { kind: 'final', text: expect.stringContaining('We are open') },
    ]);
  });

  test('tslee sim reaches it through the STP, as in the manual', () => {
    expect(seen('command line')).toEqual({ code: 0, output: expect.stringContaining('hello') });
  });

  test('traffic resumes by itself after the STP is killed and started again', () => {
    expect(seen('stp restart')).toEqual(all(10));
  });

  test('sessions complete while 5% of packets are lost', () => {
    expect(seen('loss').report).toEqual(all(100));
    expect(seen('loss').lost).toBeGreaterThan(0);
  });

  test('of two ASPs both take traffic, and new sessions go on when one is killed', () => {
    const { before, takenBySurvivor, after } = seen('two ASPs');
    expect([before, after]).toEqual([all(20), all(20)]);
    expect(takenBySurvivor).toBeGreaterThan(0);
    expect(takenBySurvivor).toBeLessThan(20);
  });

  test("sessions complete through the package sctp, against the kernel's UDP encapsulation", () => {
    expect(seen('over UDP')).toEqual(all(10));
  });

  test('a peer that restarts its association from the same port becomes active again', () => {
    expect(seen('peer restart')).toEqual({ report: all(5), logged: true });
  });

  test('a multi-homed association loses its primary path and no session, and shows the path down and up', () => {
    expect(seen('multi-homing')).toEqual({
      report: all(100),
      withOnePath: all(10),
      sameSocket: true,
      logged: ['an SCTP path is down', 'an SCTP path is up again'],
    });
  });

  test('a node with associations of every kind stops cleanly', () => {
    expect(seen('stopping')).toBe(0);
  });
});
