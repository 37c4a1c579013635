import { z } from '../../container/index.js';
import { MAX_POINT_CODES, POINT_CODE_SPELLING, type PointCodeSpelling } from '../../stacks/mtp/point-code.js';

const EXPECTED = "Expected a point code, such as 2057, '0x809' or '1-1-1'";

/**
 * Keeps the spelling, since only the entity's variant says what dashes mean: read it with `parsePointCode`. The
 * entity's schema finds every field that uses this one, and checks it against the variant.
 */
export const pointCode: z.ZodType<PointCodeSpelling, PointCodeSpelling> = z.union(
  [
    z.int(EXPECTED).min(0, EXPECTED).max(MAX_POINT_CODES.ansi, EXPECTED),
    z.string().regex(POINT_CODE_SPELLING, EXPECTED),
  ],
  EXPECTED,
);

type Path = readonly PropertyKey[];

/** Every value within `value` that `schema` reads with `pointCode`. */
export function* pointCodesIn(schema: z.core.$ZodType, value: unknown, path: Path = []): Generator<[Path, unknown]> {
  if (value === undefined || value === null) return;
  const { def } = (schema as z.core.$ZodTypes)._zod;
  // `describe` copies a schema, but shares its definition.
  if (def === pointCode._zod.def) {
    yield [path, value];
  } else if ('innerType' in def) {
    yield* pointCodesIn(def.innerType, value, path);
  } else if (def.type === 'union') {
    for (const option of def.options) yield* pointCodesIn(option, value, path);
  } else if (typeof value !== 'object') {
    return;
  } else if (def.type === 'object' || def.type === 'record' || def.type === 'array') {
    for (const [key, item] of Object.entries(value)) {
      const inner = def.type === 'object' ? def.shape[key] : def.type === 'record' ? def.valueType : def.element;
      if (inner) yield* pointCodesIn(inner, item, [...path, def.type === 'array' ? Number(key) : key]);
    }
  }
}
