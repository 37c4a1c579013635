import { messageOf } from '../../../base/errors.js';
import { boundsCheck, describe, fail } from '../fault.js';
import type { Bounds, Conversion } from '../schema.js';
import type { Code, Compiled } from './code.js';
import { unknownCode } from './opaque.js';
import { requireDistinct } from './shape.js';
import { quote, REQUIRE_OBJECT, Source } from './source.js';
import { END } from './tag.js';

export type Alternative = Compiled & { name: string };

export function choiceCode(known: Alternative[], extensible: boolean, path: string): Code {
  requireDistinct(known, path);
  const source = new Source();
  const unknown: Alternative = { ...unknownCode, name: 'unknownExtension', tags: [], wildcard: 'extension' };
  const alternatives = extensible ? [...known, unknown] : known;
  const fallback = alternatives.findLast((alternative) => alternative.wildcard);
  const names = known.map(({ name }) => name).join(', ');
  const refuse = source.use((key: string) => fail(`${describe(key)} is not one of ${names}`));
  const take = (one: Alternative): string =>
    `step = ${quote(one.name)}; return { ${quote(one.name)}: ${source.read(one)} };`;
  const reads = known.map(
    (one) => one.tags.map((tag) => `case ${tag}:`).join(' ') + (one.tags.length ? take(one) : ''),
  );
  const writes = alternatives.map(
    (one) => `case ${quote(one.name)}: step = chosen; ${source.write(one, `v[${quote(one.name)}]`)} return;`,
  );
  return source.build(
    `let step;
     try {
       switch (r.tag) { ${reads.join('\n')} }
       ${fallback ? take(fallback) : `unexpected(r, r.tag, ${source.use(known.flatMap((one) => one.tags))});`}
     } catch (error) { throw within(error, step); }`,
    `${REQUIRE_OBJECT}
     let chosen, step;
     for (const key in v) {
       if (v[key] === undefined) continue;
       if (chosen !== undefined) fail('a CHOICE takes one key, not both ' + chosen + ' and ' + key);
       chosen = key;
     }
     if (chosen === undefined) fail(${quote(`a CHOICE needs one of ${names}`)});
     try { switch (chosen) { ${writes.join('\n')} } } catch (error) { throw within(error, step); }
     ${refuse}(chosen);`,
  );
}

export function listCode(item: Compiled, size: Bounds | undefined): Code {
  const source = new Source();
  const check = source.use(boundsCheck('size', size));
  return source.build(
    `r.enter();
     const at = r.at, end = r.end, v = [];
     try {
       for (let next = r.start, t; (t = r.read(next, end)) !== ${END}; ) {
         ${source.expect(item)} next = r.next; v.push(${source.read(item)});
       }
     } catch (error) { throw within(error, v.length); }
     r.depth--;
     ${check}(v.length, at);
     return v;`,
    `if (!Array.isArray(v)) wrongType('an array', v);
     ${check}(v.length);
     w.enter();
     let index = v.length;
     try { while (--index >= 0) ${source.write(item, 'v[index]')} } catch (error) { throw within(error, index); }
     w.depth--;`,
  );
}

export function explicitCode(inner: Compiled): Code {
  const source = new Source();
  return source.build(
    `r.enter();
     const t = r.readOnly(r.start, r.end);
     ${source.expect(inner)}
     const v = ${source.read(inner)};
     r.depth--;
     return v;`,
    `w.enter(); ${source.write(inner, 'v')} w.depth--;`,
  );
}

export function convertedCode(inner: Code, conversion: Conversion<unknown, unknown>): Code {
  const source = new Source();
  const [convert, textOf] = [source.use(conversion), source.use(messageOf)];
  return source.build(
    `const at = r.at, wire = ${source.read(inner)};
     try { return ${convert}.decode(wire); } catch (error) { fail(${textOf}(error), at); }`,
    `let wire;
     try { wire = ${convert}.encode(v); } catch (error) { fail(${textOf}(error)); }
     ${source.use(inner.encode)}(w, wire);`,
  );
}

/** A whole message: one element, header and all. */
export function messageCode(type: Compiled): Code {
  const source = new Source();
  return source.build(
    `const t = r.readWhole(); ${source.expect(type)} return ${source.read(type)};`,
    source.write(type, 'v'),
  );
}
