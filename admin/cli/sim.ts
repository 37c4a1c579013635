import { InvalidArgumentError, Option, type Command } from 'commander';
import { formatDuration, parseDuration } from '../../base/duration.js';
import { LOAD, SIMULATOR } from '../../simulator/defaults.js';
import { expectedPointCode, readPointCode } from '../../stacks/mtp/point-code.js';
import type { Transport } from '../../stacks/transport/clients.js';

export interface SimFlags {
  readonly host: string;
  readonly port: number;
  readonly pushPort?: number;
  readonly portOffset: number;
  readonly transport: Transport;
  readonly localPort?: number;
  readonly udpPort?: number;
  readonly pointCode: number;
  readonly nodePointCode: number;
  readonly networkIndicator: number;
  readonly routingContext?: number;
  readonly networkAppearance?: number;
  readonly ssn: number;
  readonly nodeSsn: number;
  readonly from?: string;
  readonly timeout: number;
  readonly json?: boolean;
}

export interface LoadFlags extends SimFlags {
  readonly rate: number;
  readonly duration: number;
  readonly count?: number;
  readonly code?: string;
  readonly reply?: string[];
}

const MAX_DURATION_MS = 7 * 86_400_000;

const wholeNumber = (min: number, max: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
};

function rate(text: string): number {
  if (Number(text) >= 0.01 && Number(text) <= LOAD.maxRate) return Number(text);
  throw new InvalidArgumentError(`Give a number from 0.01 to ${LOAD.maxRate}.`);
}

/** On a command line, a bare number means seconds. */
function duration(text: string): number {
  const ms = parseDuration(/^[\d.]+$/.test(text) ? `${text}s` : text);
  if (ms > 0 && ms <= MAX_DURATION_MS) return ms;
  throw new InvalidArgumentError('Give a time from 1ms to 7d, such as 30s or 5m.');
}

function pointCode(text: string): number {
  const read = readPointCode(text, 'itu');
  if (read !== undefined) return read;
  throw new InvalidArgumentError(`${expectedPointCode('itu')}.`);
}

function phoneNumber(text: string): string {
  if (/^\+?\d{1,15}$/.test(text)) return text;
  throw new InvalidArgumentError(`Give up to 15 digits, as in ${SIMULATOR.msisdn}.`);
}

function code(text: string): string {
  if (text.trim() !== '') return text;
  throw new InvalidArgumentError("Give a code in quotes, as in '*100#'.");
}

const timeOption = (flags: string, about: string, ms: number): Option =>
  new Option(flags, about).argParser(duration).default(ms, formatDuration(ms));

export function register(program: Command): void {
  // The shared flags belong to `sim`, which takes them before or after its subcommand.
  const sim = program
    .command('sim')
    .description('play the mobile network against a running node')
    .enablePositionalOptions(false)
    .configureHelp({ showGlobalOptions: true })
    .option('--host <host>', "the node's address", SIMULATOR.host)
    .option('--port <port>', "the node's M3UA port for the simulator", wholeNumber(1, 65535), SIMULATOR.port)
    .option('--port-offset <n>', 'add this to the port, as the node does', wholeNumber(0, 65534), 0)
    .option('--from <number>', `the handset's number (default: ${SIMULATOR.msisdn}; for load, many)`, phoneNumber)
    .addOption(timeOption('--timeout <time>', 'how long to wait for a screen', SIMULATOR.timeoutMs));

  sim
    .optionsGroup('Through an STP:')
    .addOption(
      new Option('--transport <name>', 'what carries M3UA').choices(['tcp', 'sctp', 'sctp-over-udp']).default('tcp'),
    )
    .option('--local-port <port>', 'the port to connect from', wholeNumber(1, 65535))
    .option('--udp-port <port>', "the peer's UDP port, for sctp-over-udp (default: 9899)", wholeNumber(1, 65535))
    .option('--point-code <code>', "the simulator's point code", pointCode, SIMULATOR.pointCode)
    .option('--node-point-code <code>', "the node's point code", pointCode, SIMULATOR.nodePointCode)
    .option('--network-indicator <n>', '0 is international, 2 national', wholeNumber(0, 3), SIMULATOR.networkIndicator)
    .option('--routing-context <n>', "the simulator's M3UA routing context", wholeNumber(0, 0xffffffff))
    .option('--network-appearance <n>', 'the M3UA network appearance', wholeNumber(0, 0xffffffff))
    .option('--ssn <n>', 'the subsystem that USSD comes from', wholeNumber(2, 255), SIMULATOR.ssn)
    .option('--node-ssn <n>', "the node's subsystem for USSD", wholeNumber(2, 255), SIMULATOR.nodeSsn)
    .optionsGroup('Options:');

  sim
    .command('handset', { isDefault: true })
    .description('an interactive handset in the terminal')
    .option(
      '--push-port <port>',
      `the node's M3UA port for pushes (default: ${SIMULATOR.pushPort})`,
      wholeNumber(1, 65535),
    )
    .allowExcessArguments()
    .action(async (_flags, command: Command) => {
      // As the default command, it also gets whatever names no other.
      const [stray] = command.args;
      if (stray !== undefined) {
        const advice = "Choose handset, dial or load, as in: tslee sim dial '*100#'";
        sim.error(`error: unknown command '${stray}'. ${advice}`, { code: 'commander.unknownCommand' });
      }
      await (await import('./sim-handset.js')).handset(command.optsWithGlobals());
    });

  sim
    .command('dial')
    .alias('ussd')
    .description('dial one USSD code, and follow its session')
    .argument('<code>', "in quotes, as in '*100#'", code)
    .argument('[reply...]', 'the answers to its questions; with none, they are read from the input')
    .option('--json', 'print the whole session as one JSON object')
    .addHelpText('after', '\nExit code: 0 last screen, 1 no node, 2 usage, 3 the session failed, 4 hung up.')
    .action(async (dialled: string, replies: string[], _flags, command: Command) =>
      (await import('./sim-dial.js')).dial(dialled, replies, command.optsWithGlobals()),
    );

  sim
    .command('load')
    .description('offer USSD sessions at a steady rate, and sum up how they went')
    .option('--rate <n>', 'sessions started a second', rate, LOAD.rate)
    .addOption(timeOption('--duration <time>', 'how long to go on', LOAD.durationMs).conflicts('count'))
    .option('--count <n>', 'how many sessions to start, in place of a duration', wholeNumber(1, 1_000_000_000))
    .option('--code <code>', `what to dial (default: ${LOAD.code}, with the reply ${LOAD.reply})`, code)
    .option('--reply <text>', 'the answer to a question; repeat it for each', (text, earlier: string[] = []) => [
      ...earlier,
      text,
    ])
    .option('--json', 'print the summary as JSON')
    .action(async (_flags, command: Command) => (await import('./sim-load.js')).load(command.optsWithGlobals()));
}
