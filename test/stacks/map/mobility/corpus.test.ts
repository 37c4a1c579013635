import { expect, test } from '@jest/globals';
import { corpusParameters } from '../../../support/map-values.js';
import { describeWith } from '../../../support/needs.js';

/** tshark's fields that our values show as it does. */
const ALIKE =
  /^(e212\.imsi|e164\.msisdn|gsm_map\.tbcd_digits|gsm_(map\.ms|map|old)\.(rand|sres|kc|xres|ck|ik|autn|auts|kasme|lmsi|tmsi))$/;

describeWith(['corpus'], 'captured mobility parameters', () => {
  test('decode with nothing unknown, hold the identities and keys that tshark read, and encode again', async () => {
    const parameters = (await corpusParameters(['mobility'])).filter(({ kind }) => kind !== 'error');
    expect(parameters.length).toBeGreaterThanOrEqual(37);
    const missing: string[] = [];
    for (const { id, title, parameter, bytes, expect: read } of parameters) {
      const json = JSON.stringify(parameter.codec.decode(bytes));
      expect(`${id} ${title} ${json}`).not.toContain('unknownExtension');
      expect(JSON.stringify(parameter.codec.decode(parameter.codec.encode(JSON.parse(json))))).toBe(json);
      // tshark takes this bare number for an IMSI.
      if (title === 'updateLocation result v1') continue;
      const values = Object.entries(read).flatMap(([field, values]) => (ALIKE.test(field) ? values : []));
      missing.push(...values.filter((value) => !json.includes(`"${value}"`)).map((value) => `${id} ${value}`));
    }
    expect(missing).toEqual([]);
  });
});
