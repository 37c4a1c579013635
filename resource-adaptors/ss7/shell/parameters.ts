import { ConfigError } from '../../../base/errors.js';
import { MAX_DATA, SCCP_TIMERS } from '../../../stacks/sccp/settings.js';
import type { Ss7Config } from '../config.js';
import { choice, flag, number, orReference, text, type Argument } from './arguments.js';
import { command, type Command } from './command.js';
import { mapAt } from './written.js';

interface Parameter {
  readonly name: string;
  /** Its place in the entity's configuration. */
  readonly path: readonly string[];
  readonly value: Argument;
  get(config: Ss7Config): string | number | boolean;
}

const VALUE = 'parameter-value';

const own = (
  name: string,
  key: 'maxXudtData' | 'maxData' | 'removePointCode' | 'subsystemTestFactor',
  value: Argument,
): Parameter => ({ name, path: ['sccp', key], value, get: ({ sccp }) => sccp[key] });

function timer(name: string, key: keyof typeof SCCP_TIMERS): Parameter {
  const { min, max, default: usual } = SCCP_TIMERS[key];
  return { name, path: ['timers', key], value: number(VALUE, '', min, max), get: ({ timers }) => timers[key] ?? usual };
}

const factor = orReference<number>({
  name: VALUE,
  about: '',
  expected: 'a number from 1 to 4, such as 1.5',
  read: (word) => (/^[1-4](\.\d+)?$/.test(word) && Number(word) <= 4 ? Number(word) : undefined),
});

const PARAMETERS: readonly Parameter[] = [
  own('zMarginXudtMessage', 'maxXudtData', number(VALUE, '', 160, 255)),
  timer('reassemblyTimerDelay', 'reassembly'),
  own('maxDataMessage', 'maxData', number(VALUE, '', 2560, MAX_DATA)),
  own('removeSpc', 'removePointCode', orReference(flag(VALUE, ''))),
  timer('sstTimerDuration_Min', 'subsystemTest'),
  timer('sstTimerDuration_Max', 'subsystemTestMax'),
  own('sstTimerDuration_IncreaseFactor', 'subsystemTestFactor', factor),
  {
    name: 'sccpProtocolVersion',
    path: ['variant'],
    value: choice(VALUE, '', { ITU: 'itu', ANSI: 'ansi', JAPAN: 'japan' }),
    get: ({ variant }) => variant.toUpperCase(),
  },
];

const parameter = choice(
  'parameter-name',
  'Times are in milliseconds',
  Object.fromEntries(PARAMETERS.map((each) => [each.name, each])),
);

export const parameterCommands: readonly Command[] = [
  command({
    name: 'sccp set',
    summary: 'Set a parameter of the whole SCCP layer',
    effect: 'changes',
    arguments: { parameter, word: text(VALUE, 'Its new value', 'what the parameter takes', /./) },
    run({ parameter: { name, path, value }, word }, { written }) {
      const given = value.read(word);
      if (given === undefined) throw new ConfigError(`<${VALUE}>: ${name} takes ${value.expected}, not '${word}'.`);
      mapAt(written, ...path.slice(0, -1))[path.at(-1)!] = given;
      return `Set ${name} to ${word}.`;
    },
  }),
  command({
    name: 'sccp get',
    summary: 'Show the parameters of the whole SCCP layer, or one',
    effect: 'reads',
    arguments: { parameter: { ...parameter, optional: true } },
    run: ({ parameter: one }, { config }) => ({
      rows: (one ? [one] : PARAMETERS).map((each) => ({ parameter: each.name, value: each.get(config) })),
    }),
  }),
];
