import type { Argument, Command, Option } from 'commander';
import { pathOf, subcommand } from './commands.js';
import { declaredWords, liveNames, type LookUp } from './live-names.js';
import { escapeWord, scan } from './words.js';

const optionOf = (command: Command, word: string | undefined): Option | undefined =>
  command.options.find(({ long, short }) => word !== undefined && (word === long || word === short));

function argumentAt({ registeredArguments: all }: Command, index: number): Argument | undefined {
  return all[index] ?? (all.at(-1)?.variadic ? all.at(-1) : undefined);
}

async function candidates(root: Command, before: string[], partial: string, lookUp: LookUp): Promise<string[]> {
  const helping = before[0] === 'help';
  const typed = before.slice(helping ? 1 : 0);
  const declared = subcommand(root, typed[0]) || partial.startsWith('-') ? [] : await declaredWords(lookUp, typed);
  if (typed.length > 0 && !subcommand(root, typed[0])) return declared;
  let command = root;
  let awaiting: Option | undefined;
  const given: string[] = [];
  for (const word of typed) {
    const next = given.length === 0 ? subcommand(command, word) : undefined;
    if (awaiting) awaiting = undefined;
    else if (next) command = next;
    else if (!word.startsWith('-')) given.push(word);
    else if (optionOf(command, word)?.required) awaiting = optionOf(command, word);
  }
  const path = pathOf(command);
  if (awaiting) return awaiting.argChoices ?? liveNames(lookUp, path, awaiting.long ?? '', given);
  if (partial.startsWith('-'))
    return command
      .createHelp()
      .visibleOptions(command)
      .flatMap(({ long }) => long ?? []);
  const below = given.length === 0 ? command.commands.map((each) => each.name()) : [];
  const argument = helping ? undefined : argumentAt(command, given.length);
  return [
    ...below,
    ...declared,
    ...(argument ? (argument.argChoices ?? (await liveNames(lookUp, path, argument.name(), given))) : []),
  ];
}

/** What could take the place of the word that `line` ends in, and that word as typed. */
export async function complete(root: Command, line: string, lookUp: LookUp): Promise<[string[], string]> {
  const { words, openAt, quote } = scan(line);
  const partial = openAt === undefined ? '' : words.pop()!;
  const typed = line.slice(openAt ?? line.length);
  const all = await candidates(root, words.slice(words[0] === 'tslee' ? 1 : 0), partial, lookUp);
  const matches = [...new Set(all)].filter((each) => each.startsWith(partial) && !/\p{Cc}/u.test(each)).sort();
  const endings = matches
    .map((each) => each.slice(partial.length))
    .map((end) => (quote ? end + quote : escapeWord(end)));
  return [endings.map((ending) => typed + ending + (matches.length === 1 ? ' ' : '')), typed];
}
