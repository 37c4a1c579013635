import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  ActivityEnded,
  Children,
  Inject,
  OnEvent,
  Sbb,
  SbbEntity,
  Timers,
  type EventControl,
} from '../../container/index.js';
import { NOTHING, Pressed, Rang, toyContainer, type Call, type Line } from '../support/toy-container.js';

const ACTS = [
  'nothing',
  'sleep',
  'pass',
  'sleep, pass',
  'stop',
  'hold',
  'hold, release',
  'throw',
  'sleep, throw',
  'next',
  'detach',
  'remove',
  'hang up',
  'child',
  'never',
];
const step = fc.record({ kind: fc.constantFrom('ring', 'press', 'press', 'press', 'end', 'wait'), line: fc.nat(3) });

test('whatever handlers do, each entity gets events once and in order, a tree runs one at a time, and nothing is left', async () => {
  const acts = fc.array(fc.constantFrom(...ACTS), { minLength: 1, maxLength: 30, size: 'max' });
  await fc.assert(
    fc.asyncProperty(acts, fc.array(step, { maxLength: 30, size: 'max' }), async (script, steps) => {
      const faults: string[] = [];
      const running = new Set<string>();
      let turn = 0;

      function service(options: { observer?: boolean; converging?: boolean }) {
        class Actor {
          private last = new Map<string, number>();
          constructor(
            readonly timers: Timers,
            readonly entity: SbbEntity,
            readonly children?: Children<Actor>,
          ) {}
          @OnEvent(Pressed)
          onPressed(key: string, call: Call, control: EventControl) {
            if (Number(key) <= (this.last.get(call.id) ?? 0)) faults.push(`${key} came twice or late`);
            this.last.set(call.id, Number(key));
            return this.act(call, control);
          }
          @OnEvent(ActivityEnded)
          onEnded(_: unknown, call: any, control: EventControl) {
            return this.act(call, control);
          }
          async act(call: Call, control: EventControl) {
            const { id } = this.entity;
            if (running.has(id)) faults.push('two handlers at once');
            running.add(id);
            try {
              for (const act of script[turn++ % script.length].split(', ')) {
                if (act === 'sleep' || act === 'release') await this.timers.sleep(10);
                if (act === 'pass' || act === 'stop' || act === 'hold' || act === 'release') control[act]();
                if (act === 'throw') throw new Error('scripted');
                if (act === 'next') await call.next(Pressed);
                if (act === 'detach') this.entity.detach(call);
                if (act === 'remove') this.entity.remove();
                if (act === 'hang up') call.hangUp();
                if (act === 'child') this.children?.create({ attach: call });
                if (act === 'never') await new Promise(() => undefined);
              }
            } finally {
              running.delete(id);
            }
          }
        }
        @Sbb('child')
        class Child extends Actor {
          constructor(@Inject(Timers) timers: Timers, @Inject(SbbEntity) entity: SbbEntity) {
            super(timers, entity);
          }
        }
        @Sbb('root', options)
        class Root extends Actor {
          constructor(
            @Inject(Timers) timers: Timers,
            @Inject(SbbEntity) entity: SbbEntity,
            @Children(Child) children: Children<Child>,
          ) {
            super(timers, entity, children);
          }
          @OnEvent(Rang, options.converging ? { convergence: () => 'one' } : { initial: true })
          onRang(_: string, call: Call, control: EventControl) {
            return this.act(call, control);
          }
        }
        return { Root };
      }

      const services = {
        a: service({}),
        b: service({ converging: true }),
        c: service({}),
        d: service({ observer: true }),
      };
      const { toy, clock, left, errors, container } = await toyContainer({}, services);
      const lines: Line[] = [];
      let keys = 0;
      for (const { kind, line } of steps) {
        const { source } = lines[line % lines.length] ?? {};
        if (kind === 'ring') lines[lines.push(toy().open('')) - 1].source.fire(Rang, '');
        if (kind === 'press') source?.fire(Pressed, String(++keys));
        if (kind === 'end') source?.end();
        if (kind === 'wait') await clock.advance(line * 5);
      }
      await clock.advance(24 * 3_600_000);
      expect([faults, left(), container.router.runningHandlers]).toEqual([[], NOTHING, 0]);
      const unexpected = errors().filter(({ err }) => err.message !== 'scripted' && err.code !== 'timeout');
      expect(unexpected).toEqual([]);
    }),
    { numRuns: 500 },
  );
});
