import { expect, test } from '@jest/globals';
import { answerLine } from '../../../admin/decoding/jsonl.js';
import { MESSAGES as M3UA } from '../../../stacks/m3ua/codec.js';
import { MESSAGES as SCCP } from '../../../stacks/sccp/codec.js';
import { encodeAddress } from '../../../stacks/sms/digits.js';
import { corpusRows, type CorpusRow } from '../../support/corpus.js';
import { describeWith } from '../../support/needs.js';

const ask = (direction: 'decode' | 'encode', row: object) => JSON.parse(answerLine(direction, JSON.stringify(row)));
const parameters = (value: any): any[] => value.components.map((component: any) => component.map);
const open = (value: any) => value.dialogue.userInformation[0].map.open;
const STATUS: Record<string, number[]> = { asActive: [1, 3] };

/** Where each of tshark's fields is in our value. */
const FIELDS: Record<string, (value: any) => unknown> = {
  'm3ua.message_class': ({ type }) => (M3UA as any)[type][0],
  'm3ua.message_type': ({ type }) => (M3UA as any)[type][1],
  'm3ua.routing_context': (value) => value.routingContext,
  'm3ua.info_string': (value) => value.infoString,
  'm3ua.network_appearance': (value) => value.networkAppearance,
  ...Object.fromEntries(
    ['opc', 'dpc', 'si', 'ni', 'sls'].map((key) => [`m3ua.protocol_data_${key}`, (v: any) => v.protocolData[key]]),
  ),
  'm3ua.affected_point_code_pc': (value) => value.affectedPointCodes.map((each: any) => each.pointCode),
  'm3ua.asp_identifier': (value) => value.aspIdentifier,
  'm3ua.heartbeat_data': (value) => value.heartbeatData,
  'm3ua.traffic_mode_type': (value) => ['override', 'loadshare'].indexOf(value.trafficMode) + 1,
  'm3ua.status_type': (value) => STATUS[value.status]![0],
  'm3ua.status_info': (value) => STATUS[value.status]![1],
  'm3ua.user_identity': (value) => value.userCause.user,
  'm3ua.unavailability_cause': (value) => value.userCause.cause,
  'm3ua.error_code': (value) => ['invalidVersion'].indexOf(value.errorCode) + 1,
  'm3ua.congestion_level': (value) => value.congestionLevel,
  'm3ua.local_rk_identifier': (value) => value.routingKeys[0].localRoutingKeyId,
  'm3ua.dpc_pc': (value) => value.routingKeys[0].destinationPointCode.pointCode,
  'sccp.message_type': ({ type }) => (SCCP as any)[type].code,
  'sccp.class': (value) => value.protocolClass,
  'sccp.hops': (value) => value.hopCounter,
  'sccp.importance': (value) => value.importance,
  'sccp.return_cause': (value) => value.returnCause,
  'sccp.segmentation.remaining': (value) => value.segmentation.remaining,
  ...Object.fromEntries(
    ['called', 'calling'].flatMap((party) => [
      [`sccp.${party}.ssn`, (value: any) => value[party].ssn],
      [`sccp.${party}.pc`, (value: any) => value[party].pointCode],
      [`sccp.${party}.digits`, (value: any) => value[party].globalTitle.digits],
    ]),
  ),
  'sccpmg.message_type': (value) => ['SSA', 'SSP', 'SST'].indexOf(value.management.type) + 1,
  'tcap.otid': (value) => value.otid,
  'tcap.dtid': (value) => value.dtid,
  'tcap.result': (value) => value.dialogue.result,
  'tcap.application_context_name': (value) => value.dialogue.applicationContext,
  'gsm_old.localValue': (value) => value.components.map((component: any) => component.operation),
  'gsm_old.invokeID': (value) => value.components.map((component: any) => component.invokeId),
  'gsm_map.ussd_string': (value) => parameters(value).map(({ text }) => text),
  'gsm_map.ss.ussd_DataCodingScheme': (value) => parameters(value).map(({ dcs }) => dcs.toString(16).padStart(2, '0')),
  'gsm_map.cbs.coding_grp': (value) => parameters(value).map(({ dcs }) => dcs >> 4),
  'gsm_map.cbs.coding_grp0_lang': (value) => parameters(value).map(({ dcs }) => dcs & 15),
  'e164.msisdn': (value) => parameters(value).map(({ msisdn }) => msisdn.digits),
  'e212.imsi': (value) => open(value).destinationReference.digits,
  'gsm_map.dialogue.destinationReference': (value) => encodeAddress(open(value).destinationReference).toString('hex'),
  'gsm_map.nature_of_number': (value) =>
    [open(value).destinationReference, parameters(value)[0].msisdn].map((address) => address.natureOfAddress),
};
/** Not in our values. Encoding to the same octets covers them. */
const OCTETS_ONLY = ['m3ua.message_length', 'gsm_map.ss.ussd_String'];

/** Gives the ids of the rows that encode to other octets, having checked that those read the same. */
function check(rows: CorpusRow[], withFields = true): string[] {
  return rows.flatMap((row) => {
    const { id, layer, hint } = row;
    const { value, error } = ask('decode', row);
    expect({ id, error }).toEqual({ id });
    for (const [field, wanted] of Object.entries(withFields ? row.expect : {})) {
      if (OCTETS_ONLY.includes(field)) continue;
      const got = [FIELDS[field]!(value)].flat();
      expect({ id, field, got }).toEqual({ id, field, got: typeof got[0] === 'number' ? wanted.map(Number) : wanted });
    }
    const { hex } = ask('encode', { id, layer, hint, value });
    expect(ask('decode', { id, layer, hint, hex })).toEqual({ id, value });
    return hex === row.hex ? [] : [id];
  });
}

describeWith(['corpus'], 'the corpus, through decode and encode', () => {
  test('m3ua', () => {
    const rows = corpusRows('m3ua');
    expect(rows.length).toBeGreaterThan(40);
    // A spare octet after an SCCP address, twice, and an indefinite length in a MAP argument.
    expect(check(rows)).toEqual(['m3ua-001', 'm3ua-002', 'm3ua-004']);
  });

  test('ITU UDT, XUDT and their service messages', () => {
    const rows = corpusRows('sccp').filter(({ hex, hint }) => hint?.variant === 'itu' && /^(09|0a|11|12)/.test(hex));
    expect(rows.length).toBeGreaterThan(15);
    // A spare octet after an address, parts in an unusual order, and a filler that is not 0.
    expect(check(rows)).toEqual(['sccp-003', 'sccp-027', 'sccp-034']);
  });

  test('USSD', () => {
    const isUssd = (row: CorpusRow) => /^(59|60|61)$/.test(row.expect['gsm_old.localValue']?.[0] ?? '');
    const rows = corpusRows('tcap').filter(isUssd);
    expect(rows.length).toBeGreaterThan(8);
    expect(check(rows)).toEqual([]);
  });

  test('every other TCAP row keeps its meaning', () => {
    // Indefinite lengths, which we write as definite; in 041, a cancelLocation that lacks its version 3 tag.
    expect(check(corpusRows('tcap'), false)).toEqual(['tcap-011', 'tcap-012', 'tcap-037', 'tcap-041', 'tcap-044']);
  });
});
