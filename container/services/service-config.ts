import type { z } from 'zod';
import { ConfigError } from '../../base/errors.js';
import { Inject, type Injector } from '../model/decorators.js';
import { serviceToken } from '../model/token.js';

/** A service's configuration schema, from `defineConfig`. */
export class ConfigType<Value = unknown> {
  /** @internal */
  constructor(readonly schema: z.ZodType<Value>) {}
}

/** Declares what an operator may set under `services.NAME.config`. Export it from the service's entry file. */
export function defineConfig<Value>(schema: z.ZodType<Value>): ConfigType<Value> {
  return new ConfigType(schema);
}

/** What `@Config(Settings)` supplies. Write its type as `Config<typeof Settings>`. */
export interface Config<Type extends ConfigType> {
  /** The configuration in force. A change replaces the whole object. */
  readonly value: Type extends ConfigType<infer Value> ? Value : never;
}

/** Supplies the service's configuration. */
export function Config(type: ConfigType): Injector {
  return Inject(
    serviceToken('Config', (service, wantedBy) => {
      if (type?.schema === service.definition.config) return service.config;
      throw new ConfigError(
        `${wantedBy} needs a configuration that the service's entry file does not export. Export it.`,
      );
    }),
  );
}
