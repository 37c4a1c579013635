import { expect, test } from '@jest/globals';
import { corpusParameters } from '../../support/map-values.js';
import { describeWith } from '../../support/needs.js';

const FAMILIES = ['sms', 'supplementary', 'oam', 'call-handling', 'location'];

describeWith(['corpus'], 'captured parameters', () => {
  test('decode with nothing unknown, hold the numbers that tshark read, and encode again', async () => {
    const parameters = await corpusParameters(FAMILIES);
    expect(parameters.length).toBeGreaterThanOrEqual(47);
    const shown = new Map<string, string>();
    for (const { id, title, parameter, bytes } of parameters) {
      const json = JSON.stringify(parameter.codec.decode(bytes));
      expect(`${id} ${title} ${json}`).not.toContain('unknownExtension');
      const again = parameter.codec.encode(JSON.parse(json));
      expect(JSON.stringify(parameter.codec.decode(again))).toBe(json);
      shown.set(id, (shown.get(id) ?? '') + json);
    }
    const missing = parameters.flatMap(({ id, expect: read }) =>
      [...(read['e212.imsi'] ?? []), ...(read['e164.msisdn'] ?? [])]
        .filter((digits) => !shown.get(id)!.includes(`"${digits}"`))
        .map((digits) => `${id} ${digits}`),
    );
    // In that row tshark also read the sender inside the TPDU, which stays hex.
    expect(missing.map((one) => one.split(' ')[0])).toEqual(['tcap-009']);
  });
});
