import { FakeClock, settle } from '../../base/fake-clock.js';
import { Container, type ContainerOptions } from '../../container/container.js';
import { Activity, defineActivity, defineAdaptor, defineEvent, z, type ActivitySource } from '../../container/index.js';
import { readDefinition } from '../../container/services/service-definition.js';
import { recordingLog } from './recording-log.js';

/** A line of a protocol that does nothing but record what happens to it. */
export interface Line {
  name: string;
  source: ActivitySource<Call>;
  transcript: string[];
}

export class Call extends Activity<Line> {
  say(text: string) {
    this.subject.transcript.push(text);
  }
  hangUp() {
    this.subject.source.end();
  }
}

export const Rang = defineEvent<string, Call>('toy.Rang');
export const Pressed = defineEvent<string, Call>('toy.Pressed');
export const Flashed = defineEvent<void, Call>('toy.Flashed');

const calls = defineActivity<Line, Call>({
  name: 'toy.call',
  handle: Call,
  snapshot: (line) => line.name,
  abandon: (line, reason) => line.transcript.push(`abandoned: ${reason}`),
  refuse: (line, type, _event, reason) => line.transcript.push(`refused ${type.name}: ${reason}`),
});

export interface ToyLink {
  open(name: string): Line;
  dial(name: string): Call;
  lines: Line[];
}

export const toyAdaptor = defineAdaptor({
  type: 'toy',
  config: z.object({ on: z.string().optional(), broken: z.boolean().optional() }),
  restsOn: ({ on }) => (on ? [{ entity: on, type: 'toy' }] : []),
  create(context) {
    const lines: Line[] = [];
    const open = (name: string) => {
      const line = { name, transcript: [] } as unknown as Line;
      line.source = context.startActivity(calls, line, { idleLimit: '5m' });
      lines.push(line);
      return line;
    };
    return {
      activate({ broken }) {
        if (broken) throw new Error('port in use');
        context.log.info({}, 'activated');
      },
      drain: () => context.log.info({}, 'draining'),
      deactivate: () => context.log.info({}, 'deactivated'),
      restore: (_type, name) => open(name as string).source,
      link: (user): ToyLink => ({ open, lines, dial: (name) => user.attach(open(name).source) }),
    };
  },
});

/** A container on the fake clock, with the toy adaptor as the entity `toy`. */
export async function toyContainer(
  options: Partial<ContainerOptions> = {},
  services: Record<string, Record<string, unknown>> = {},
) {
  const clock = (options.clock as FakeClock) ?? new FakeClock();
  const log = recordingLog();
  const container = new Container({ ...options, clock, log });
  const deploy = (name: string, exported: Record<string, unknown>, spec: object = {}) => {
    const service = container.services.prepare({ name, definition: readDefinition(name, exported), ...spec });
    container.services.install(service);
    return service;
  };
  container.adaptors.create('toy', toyAdaptor, {});
  for (const [name, exported] of Object.entries(services)) deploy(name, exported);
  await container.start(['toy']);
  const toy = (entity = 'toy') => container.adaptors.get(entity).link(undefined as never) as ToyLink;
  return {
    clock,
    log,
    container,
    toy,
    deploy,
    /** Opens a line, fires `Rang` and then a `Pressed` for each key, all as one message would. */
    async ring(number: string, ...keys: string[]) {
      const line = toy().open(number);
      line.source.fire(Rang, number);
      for (const key of keys) line.source.fire(Pressed, key);
      await settle();
      return line;
    },
    async press(line: Line, ...keys: string[]) {
      for (const key of keys) line.source.fire(Pressed, key);
      await settle();
    },
    left: () => ({ ...container.census(), timers: clock.timerCount }),
    errors: () => log.lines.filter(({ level }) => level === 'error'),
  };
}

export const NOTHING = { activities: 0, entities: 0, timers: 0 };

/** A promise that the test resolves. */
export function gate() {
  let release!: () => void;
  const passed = new Promise<void>((resolve) => (release = resolve));
  return { passed, open: () => (release(), settle()) };
}
