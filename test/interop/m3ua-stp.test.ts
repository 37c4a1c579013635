import { expect, test } from '@jest/globals';
import { describeWith } from '../support/needs.js';
import { GUEST_NEEDS, inGuest } from './sctp-guest/run.js';

describeWith([...GUEST_NEEDS, 'osmo-stp'], 'M3UA with osmo-stp', () => {
  const seen = inGuest('m3ua.js');

  test('it registers a routing key, and traffic flows both ways by it', () => {
    expect(seen('registration')).toEqual({ context: expect.any(Number), errors: 0 });
  });

  test('as a gateway, it takes the STP for its ASP, and traffic flows both ways', () => {
    expect(seen('gateway')).toEqual({ state: 'active', errorsIn: 0, errorsOut: 0 });
  });

  test("it pauses and resumes a destination on the STP's word", () => {
    expect(seen('destinations')).toEqual({
      reason: "'stp' reports it unavailable (DUNA)",
      heard: ['resume 2', 'pause 2', 'resume 2'],
      errors: 0,
    });
  });
});
