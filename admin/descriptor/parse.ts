import * as yaml from 'yaml';
import { suggest } from '../../base/suggest.js';
import { LIMITS } from './limits.js';
import { isMap, type Path, type Plain, type PlainMap } from './plain.js';
import { DescriptorError, type PlacedProblem, type Position, type Problem } from './problem.js';
import { oddIndentation, quoteTheCode, syntaxFaults } from './syntax.js';

/** A descriptor as written: plain data, and where each part of it came from. */
export interface DescriptorDocument {
  readonly data: Plain;
  /** Faults that did not stop the reading, such as a duplicate key. */
  readonly problems: readonly PlacedProblem[];
  place(problem: Problem): PlacedProblem;
}

/** Offsets in the text of a value, of its key and of its parts. */
interface Spot {
  key?: number;
  value: number;
  parts?: Map<string | number, Spot>;
}

/**
 * A number or boolean stays one only if it prints as it was written. `0123`, `+4477` and `1.10` stay text, so nothing
 * is lost before the schema says which is wanted.
 */
function scalarValue({ value, source }: yaml.Scalar): Plain {
  if (value === null || typeof value === 'string') return value;
  const exact = (typeof value === 'number' || typeof value === 'boolean') && String(value) === source;
  return exact ? value : (source ?? '');
}

class Reader {
  readonly problems: PlacedProblem[] = [];
  private readonly anchors = new Map<string, yaml.Node>();
  private readonly targets = new Map<yaml.Alias, yaml.Node | undefined>();
  private aliasDepth = 0;
  private aliasedValues = 0;

  constructor(
    private readonly source: string,
    private readonly positionOf: (offset: number) => Position,
  ) {}

  read(node: unknown, path: Path, spot: Spot): Plain {
    if (!yaml.isNode(node)) return null;
    if (path.length + this.aliasDepth > LIMITS.depth) {
      this.giveUp(spot.value, `This is nested more than ${LIMITS.depth} deep, or an alias refers to itself.`);
    }
    if (this.aliasDepth > 0 && ++this.aliasedValues > LIMITS.aliasedValues) {
      this.giveUp(spot.value, `Aliases expand to more than ${LIMITS.aliasedValues} values. Use fewer.`);
    }
    if (yaml.isAlias(node)) return this.alias(node, path, spot);
    if (node.anchor && this.aliasDepth === 0) this.anchors.set(node.anchor, node);
    if (yaml.isMap(node)) return this.map(node, path, spot);
    if (yaml.isSeq(node)) {
      spot.parts = new Map();
      return node.items.map((item, index) => {
        const part = { value: offsetOf(item) ?? spot.value };
        spot.parts!.set(index, part);
        return this.read(item, [...path, index], part);
      });
    }
    if (node.type === 'PLAIN' && /^[“‘„].*[”’“]$/.test(node.source ?? '')) {
      this.report(path, spot.value, 'These are typographic quotes, which YAML takes as text. Use \' or ".');
    }
    return scalarValue(node);
  }

  private alias(node: yaml.Alias, path: Path, spot: Spot): Plain {
    // An anchor's name can be used again, so an alias keeps the meaning it had where it stands.
    if (!this.targets.has(node)) this.targets.set(node, this.anchors.get(node.source));
    const target = this.targets.get(node);
    if (!target) {
      const message = /^[\d*#]/.test(node.source)
        ? quoteTheCode(/^[\d*#]*$/.test(node.source) ? `*${node.source}` : '*…')
        : `This alias names no anchor. ${suggest(node.source, this.anchors.keys())} If it is text, put it in quotes.`;
      this.report(path, offsetOf(node) ?? spot.value, message);
      return `*${node.source}`;
    }
    this.aliasDepth++;
    const value = this.read(target, path, spot);
    this.aliasDepth--;
    return value;
  }

  private map(node: yaml.YAMLMap, path: Path, spot: Spot): PlainMap {
    const map: PlainMap = {};
    const parts = (spot.parts = new Map<string | number, Spot>());
    const merged: [Plain, Spot][] = [];
    for (const pair of node.items) {
      const at = offsetOf(pair.key) ?? spot.value;
      const part: Spot = { key: at, value: offsetOf(pair.value) ?? at };
      const written = this.read(pair.key, path, { value: at });
      if (typeof written === 'object' || written === '__proto__') {
        this.report(path, at, 'This cannot be a key. If it is text, put it in quotes.');
        continue;
      }
      const key = String(written);
      const first = parts.get(key);
      if (key === '<<') {
        const value = this.read(pair.value, path, part);
        if (Array.isArray(value)) value.forEach((item, index) => merged.push([item, part.parts!.get(index)!]));
        else merged.push([value, part]);
      } else if (first) {
        const { line } = this.positionOf(first.key!);
        this.report([...path, key], at, `This key is already on line ${line}. Remove or rename one of them.`);
      } else {
        parts.set(key, part);
        map[key] = this.read(pair.value, [...path, key], part);
      }
    }
    for (const [value, from] of merged) {
      if (!isMap(value)) this.report(path, from.value, "'<<' takes a mapping, or a list of them.");
      for (const [key, item] of Object.entries(isMap(value) ? value : {})) {
        if (parts.has(key)) continue;
        map[key] = item;
        parts.set(key, from.parts!.get(key)!);
      }
    }
    return map;
  }

  private report(path: Path, offset: number, message: string): void {
    this.problems.push({ source: this.source, position: this.positionOf(offset), path, message });
  }

  private giveUp(offset: number, message: string): never {
    this.report([], offset, message);
    throw new DescriptorError(this.problems);
  }
}

function offsetOf(node: unknown): number | undefined {
  return yaml.isNode(node) ? node.range?.[0] : undefined;
}

/** Reads YAML, or JSON if `source` ends in `.json`. Throws a `DescriptorError` if the syntax is broken. */
export function parseDescriptor(text: string, source: string): DescriptorDocument {
  const json = /\.json$/i.test(source);
  const lineCounter = new yaml.LineCounter();
  const positionOf = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { line, column: col };
  };
  const schema = json ? 'json' : 'core';
  const parsed = yaml.parseDocument(text, {
    lineCounter,
    schema,
    uniqueKeys: false,
    prettyErrors: false,
    merge: false,
  });
  const errors = [...parsed.errors, ...parsed.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')];
  const odd = oddIndentation(text);
  const faults = odd.length > 0 ? odd : syntaxFaults(errors, text, lineCounter, json);
  if (faults.length > 0) throw new DescriptorError(faults.map((fault) => ({ ...fault, source, path: [] })));

  const reader = new Reader(source, positionOf);
  const root: Spot = { value: offsetOf(parsed.contents) ?? 0 };
  const data = reader.read(parsed.contents, [], root);
  const offsetFor = ({ path, atKey }: Problem): number => {
    let spot = root;
    for (const key of path) {
      const part = spot.parts?.get(key);
      // What is missing is reported at the key that should hold it.
      if (!part) return spot.key ?? spot.value;
      spot = part;
    }
    return atKey || spot.parts ? (spot.key ?? spot.value) : spot.value;
  };
  return {
    data,
    problems: reader.problems,
    place: (problem) => ({ ...problem, source, position: positionOf(offsetFor(problem)) }),
  };
}
