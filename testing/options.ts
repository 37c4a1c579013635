import { z } from 'zod';
import { ConfigError } from '../base/errors.js';
import type { AdaptorType, Token } from '../container/index.js';
import type { TestNode } from './test-node.js';

/** A service to deploy. */
export interface TestService {
  /** What its entry file exports: `import * as service from './index.js'`, or `{ MySbb }`. */
  readonly service: object;
  /** As in a descriptor. It is checked by the service's own schema. */
  readonly config?: unknown;
  /** Higher goes first. 0 unless told. */
  readonly priority?: number;
  /** Adaptor entities by link name. */
  readonly links?: Readonly<Record<string, string>>;
  /** Pairs of a token or class, and the value to inject in its place. */
  readonly overrides?: Iterable<readonly [Token<unknown> | (new (...args: never[]) => unknown), unknown]>;
}

/** An adaptor entity, besides or in place of those that a test node has anyway. */
export interface TestAdaptor {
  /** The entity's name, unless told. */
  readonly type?: string | AdaptorType;
  readonly config?: unknown;
}

/** What `testNode` takes: one service, which is named `service`, or several, or both. */
export interface TestNodeOptions extends Partial<TestService> {
  /** By name. */
  readonly services?: Readonly<Record<string, TestService>>;
  /** By name. */
  readonly adaptors?: Readonly<Record<string, TestAdaptor>>;
  /** The time of day at the start. 2030-01-01T00:00:00Z unless told. */
  readonly now?: Date | string;
  /** A handler that fails then fails no step of the test. Read `node.failures` instead. */
  readonly allowFailures?: boolean;
  /** Runs once, when the services are deployed but have not started: the place for rows that they read as they start. */
  readonly beforeStart?: (node: TestNode) => unknown;
}

export function parseConfig(schema: z.ZodType, config: unknown, whose: string): unknown {
  const parsed = schema.safeParse(config ?? {});
  if (parsed.success) return parsed.data;
  throw new ConfigError(`The configuration of ${whose} is wrong:\n${z.prettifyError(parsed.error)}`);
}
