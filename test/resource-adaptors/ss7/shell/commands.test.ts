import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { TsleeError } from '../../../../base/errors.js';
import { ss7Config } from '../../../../resource-adaptors/ss7/config.js';
import { ss7Shell } from '../../../../resource-adaptors/ss7/shell/handler.js';
import { docExample } from '../../../support/docs.js';
import { Entity } from './rig.js';

const SET_UP = `
  sctp server create S 127.0.0.1 2905 TCP
  sctp server start S
  sctp association create in SERVER S 127.0.0.1 0
  sctp association create out CLIENT 127.0.0.1 2906 127.0.0.1 0 TCP
  sctp association create spare CLIENT 127.0.0.1 2907 127.0.0.1 0 TCP
  m3ua as create A SGW mode SE rc 7
  m3ua as create B AS mode SE rc 8
  m3ua as create C SGW mode SE
  m3ua asp create P in aspid 4
  m3ua asp create Q out
  m3ua as add A P
  m3ua asp start P
  m3ua route add B 1-1-1 -1 3
  sccp sap create 1 1 20 2
  sccp dest create 1 1 30 39 0 255 255
  sccp primary_add create 1 19 30 6 0 1 4 49/-
  sccp backup_add create 1 19 31 6 0 1 4 49/-
  sccp rule create 1 R/K 18 0 0 0 1 4 44/* loadshared 1 1 bit4`;

function setUp(): Entity {
  const entity = new Entity();
  entity.run(SET_UP);
  return entity;
}

test('a script becomes the long form of the configuration', () => {
  const { sctp, m3ua, sccp } = setUp().written;
  expect(sctp.servers).toEqual({ S: { transport: 'tcp', listen: { host: '127.0.0.1', port: 2905 }, started: true } });
  expect(sctp.associations.in).toEqual({ server: 'S', peer: { host: '127.0.0.1', port: 0 } });
  expect(m3ua.ases.A).toEqual({ role: 'sgp', exchange: 'single', routingContext: 7, asps: ['P'] });
  expect(m3ua.asps.Q).toEqual({ association: 'out', started: false });
  expect(m3ua.routes).toEqual([{ as: 'B', dpc: '1-1-1', si: 3 }]);
  const title = { routeOn: 'gt', translationType: 0, numberingPlan: 1, natureOfAddress: 4 };
  expect(sccp.backupAddresses).toEqual({ 1: { ...title, pointCode: 31, ssn: 6, digits: '49/-' } });
  expect(sccp.rules).toEqual({
    1: { ...title, digits: '44/*', mask: 'R/K', type: 'loadshared', primary: 1, backup: 1, loadshareBit: 4 },
  });
});

test('taken apart in order, nothing is left', () => {
  const entity = setUp();
  entity.run(`
    sccp rule delete 1
    sccp backup_add delete 1
    sccp address delete 1
    sccp destination delete 1 1
    sccp sap delete 1
    m3ua route remove B 2057 -1 3
    m3ua asp stop P
    m3ua as remove A P
    ${['P', 'Q'].map((name) => `m3ua asp destroy ${name}`).join('\n')}
    ${['A', 'B', 'C'].map((name) => `m3ua as destroy ${name}`).join('\n')}
    ${['in', 'out', 'spare'].map((name) => `sctp association destroy ${name}`).join('\n')}
    SCTP Server Stop S
    sctp server destroy S`);
  expect(ss7Config.parse(entity.written)).toEqual(ss7Config.parse({}));
});

test.each([
  ['sctp server destroy S', "Run 'sctp server stop S' first"],
  ['sctp server stop S', "Run 'm3ua asp stop P' first"],
  ['sctp server start S', 'started already'],
  ['sctp server create S 127.0.0.1 1', 'exists already'],
  ['sctp server start constructor', "There is no server 'constructor'"],
  ['sctp association destroy out', "Run 'm3ua asp destroy Q' first"],
  ['sctp association create x SERVER S 127.0.0.1 9 SCTP', "the server 'S' uses TCP"],
  ['m3ua asp create R out', "The ASP 'Q' uses the association"],
  ['m3ua asp create R spare aspid 4', "the ASP 'P' has 4"],
  ['m3ua asp destroy P', "Run 'm3ua asp stop P' first"],
  ['m3ua asp start Q', 'is in no AS'],
  ['m3ua asp stop Q', 'stopped already'],
  ['m3ua as add A P', 'already'],
  ['m3ua as add C P', 'a routing context of its own'],
  ['m3ua as add B P', 'functionality, mode or ipspType'],
  ['m3ua as destroy A', "Run 'm3ua as remove A P' first"],
  ['m3ua as destroy B', "Run 'm3ua route remove B 1-1-1 -1 3' first"],
  ['m3ua route add B 0x809 -1 3', 'has this route already'],
  ['m3ua route remove B 2057 -1 -1', 'no such route'],
  ['sccp primary_add delete 1', "The rule '1' uses"],
  ['sccp backup_add delete 1', "The rule '1' uses"],
  ['sccp dest create 2 1 1 1 0 255 255', "There is no service access point '2'"],
  ['sccp lmr create 1 9 8 udt', '<last-spc>: expected 9 or more'],
  ['sccp rule create 2 K 18 0 0 0 1 4 * 9', "There is no primary address '9'"],
  ['sccp rule create 2 K 18 0 0 0 1 4 4/* 1', '<mask>: expected as many sections'],
  ['sccp rule create 2 K 18 0 0 0 1 4 * dominant 1', '<backup-address-id>: a dominant rule needs one'],
  ['sccp rule create 2 K 18 0 0 0 1 4 * loadshared 1 1', '<loadsharing-algorithm>'],
  ['sccp rule create 2 K 60 0 0 0 1 4 * 1', 'unknown title indicator 15'],
  ['sccp set removeSpc maybe', 'removeSpc takes true or false'],
  ['sccp sap create 2 1 21 9', "<ni>: expected a whole number from 0 to 3, not '9'.\nUsage: sccp sap create <id>"],
  ['sccp sap create 2 1', '<opc> is missing'],
  ['sccp sap create 2 1 21 2 localgtdigits 44', "tslee has no 'localgtdigits'"],
  ['sccp set previewMode true', "not 'previewMode'"],
  ['m3ua as create D AS trafic-mode override', "Did you mean 'traffic-mode'?"],
  ['m3ua as create D AS rc 1 rc 2', "'rc' is given twice"],
  ['m3ua as create __proto__ AS', '<as-name>: expected a name'],
  ['m3ua asp show all', "'all' is not a parameter"],
  ['m3ua rout show', "Did you mean 'route'?"],
  ['sccp rule', 'give one of: create, modify, delete, show'],
])('%s is refused', (line, message) => {
  const entity = setUp();
  expect(() => entity.run(line)).toThrow(message);
});

test.each([
  ['sctp server create T 127.0.0.1,127.0.0.2 1 TCP', 'only 127.0.0.1 is used'],
  ['sctp association create x SERVER S 127.0.0.2 9 127.0.0.1 2905 TCP', "are the server's"],
  ['m3ua as create D AS mode SE ipspType client', 'ipspType means nothing'],
  ['sccp sap create 2 2 21 2', '<mtp3-id> is kept, but has no effect'],
  ['sccp rsp create 1 30 0 1', '<mask> is kept'],
  ['sccp primary_add create 2 18 30 6 0 1 4 -', 'leaves out <point-code>'],
  ['sccp rule create 2 K 19 30 0 0 1 4 * 1', 'not compared'],
  ['sccp rule create 2 K 18 0 0 0 1 4 * solitary 1 1', 'does not use <backup-address-id>'],
])('%s gets a note', (line, note) => {
  expect(setUp().run(line).text).toContain(note);
});

test("modify keeps what its line cannot say, and show gives an entry's fields", () => {
  const entity = setUp();
  expect(entity.run('sccp sap modify 1 1 21 0\nsccp sap show 1').rows).toEqual([
    { id: '1', mtp3Id: 1, opc: 21, ni: 0, destinations: '1' },
  ]);
  expect(entity.run('sccp rule modify 1 R/K 18 0 0 0 1 4 33/* loadshared 1 1\nsccp rule show id 1').rows).toMatchObject(
    [{ digits: '33/*', algorithm: 'bit4' }],
  );
  expect(entity.run('sccp set ssttimerduration_min 6000\nsccp get sstTimerDuration_Min').rows).toEqual([
    { parameter: 'sstTimerDuration_Min', value: 6000 },
  ]);
  for (const { name, effect } of ss7Shell.usage) {
    if (effect === 'reads') expect(entity.run(name === 'sccp dest show' ? `${name} 1` : name)).toHaveProperty('rows');
  }
});

test("ANSI's address indicator has its own bits", () => {
  const entity = new Entity();
  entity.run('sccp set sccpProtocolVersion ansi\nsccp address create 1 138 10-20-30 6 9 0 0 -');
  expect(entity.written.sccp.addresses[1]).toEqual({
    routeOn: 'gt',
    pointCode: '10-20-30',
    translationType: 9,
    digits: '-',
  });
});

describe('completion', () => {
  test.each([
    ['m3ua as add', ['A', 'B', 'C']],
    ['m3ua as add A', ['P', 'Q']],
    ['m3ua as create D AS mode', ['SE', 'DE']],
    ['sctp association create x SERVER', ['S']],
    ['sccp rule delete', ['1']],
    ['m3ua as show', ['stackname']],
    ['m3ua as show stackname', ['main']],
    ['m3ua as show nonsense', []],
  ])('after %s', (line, words) => {
    const configs = new Map([['main', ss7Config.parse(setUp().written)]]);
    expect(ss7Shell.complete!(line.split(' '), configs)).toEqual(words);
  });
});

test('a line with a word changed is read, or refused with a typed error', () => {
  const lines = SET_UP.trim().split(/\n\s*/);
  const word = fc.oneof(fc.string(), fc.constantFrom(...SET_UP.split(/\s+/), '-1', 'toString'));
  const property = fc.property(fc.constantFrom(...lines), fc.nat(14), word, (line, at, other) => {
    const words = line.split(' ');
    words.splice(at, 1, other);
    try {
      expect(ss7Shell.parse(words).effect).toMatch(/reads|changes|edits/);
    } catch (error) {
      expect(error).toBeInstanceOf(TsleeError);
    }
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});

test('the page lists every command', () => {
  const listed = docExample('from-jss7.md', 'commands')
    .trim()
    .split('\n')
    .flatMap((line) => {
      const [start, verbs] = line.split(/ {2,}/);
      return verbs!.split(' ').map((verb) => `${start} ${verb}`);
    });
  expect(listed.sort()).toEqual(ss7Shell.usage.map(({ name }) => name).sort());
});
