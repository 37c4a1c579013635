import { describe, expect, test } from '@jest/globals';
import { settle } from '../../base/fake-clock.js';
import { AlarmBoard } from '../../container/facilities/alarms.js';
import {
  ActivityEnded,
  Config,
  defineConfig,
  Link,
  OnEvent,
  Sbb,
  ServiceReconfigured,
  ServiceStarted,
  z,
} from '../../container/index.js';
import { NOTHING, Pressed, Rang, toyAdaptor, toyContainer, type Call } from '../support/toy-container.js';

const Settings = defineConfig(z.object({ word: z.string().default('hello') }));

function version(name: string, life: string[] = []) {
  @Sbb('calls')
  class Calls {
    constructor(@Link(toyAdaptor) readonly lines: unknown) {}
    @OnEvent(Rang, { convergence: (number) => number })
    onRang(_: string, call: Call) {
      call.say(name);
    }
    @OnEvent(Pressed)
    onPressed(_: string, call: Call) {
      call.say(name);
    }
  }
  @Sbb('job')
  class Job {
    constructor(@Config(Settings) private readonly settings: Config<typeof Settings>) {}
    @OnEvent(ServiceStarted, { initial: true })
    @OnEvent(ServiceReconfigured)
    onSettings() {
      life.push(`${name} says ${this.settings.value.word}`);
    }
    @OnEvent(ActivityEnded)
    onStopped() {
      life.push(`${name} stopped`);
    }
  }
  return { Calls, Job, Settings };
}

describe('services', () => {
  test('a new version takes new work while the old finishes its own, and is then unloaded', async () => {
    const { deploy, ring, press, container } = await toyContainer();
    const life: string[] = [];
    deploy('s', version('v1', life), { onUnload: () => life.push('v1 unloaded') });
    const old = await ring('1');
    deploy('s', version('v2', life));
    const [converging, fresh] = [await ring('1'), await ring('2')];
    await press(old, 'a');
    expect([old, converging, fresh].map(({ transcript }) => transcript)).toEqual([['v1', 'v1'], ['v1'], ['v2']]);
    expect(life.splice(0)).toEqual(['v1 says hello', 'v1 stopped', 'v2 says hello']);
    for (const { source } of [old, converging]) source.end();
    await settle();
    expect([life, container.services.draining('s')]).toEqual([['v1 unloaded'], []]);
  });

  test('can be configured, deactivated and activated while running', async () => {
    const { deploy, ring, container } = await toyContainer();
    const life: string[] = [];
    deploy('s', version('s', life));
    deploy('rival', version('rival'));
    expect((await ring('1')).transcript).toEqual(['rival']);
    container.services.configure('s', { config: { word: 'bye' }, priority: 1 });
    expect((await ring('2')).transcript).toEqual(['s']);
    container.services.deactivate('s');
    expect((await ring('3')).transcript).toEqual(['rival']);
    container.services.activate('s');
    await settle();
    expect(life).toEqual(['s says hello', 's says bye', 's stopped', 's says bye']);
  });

  test('undeploying waits for entities until the deadline', async () => {
    const { deploy, ring, container, clock, left } = await toyContainer();
    const gone: string[] = [];
    container.services.onUndeployed((name) => gone.push(name));
    deploy('s', version('v1'));
    const line = await ring('1');
    const done = container.services.undeploy('s', 5000);
    await clock.advance(4999);
    expect([gone, (await ring('2')).transcript.at(-1)]).toEqual([[], 'abandoned: unclaimed']);
    await Promise.all([done, clock.advance(1)]);
    await settle();
    expect([gone, line.transcript, left()]).toEqual([['s'], ['v1', 'abandoned: stopped'], NOTHING]);
  });
});

describe('adaptor entities', () => {
  async function stacked() {
    const rig = await toyContainer();
    const { adaptors } = rig.container;
    adaptors.create('upper', toyAdaptor, { on: 'toy' });
    await adaptors.activate(['upper']);
    rig.log.lines.length = 0;
    const steps = () =>
      rig.log.lines.splice(0).flatMap(({ adaptor, message }) => (adaptor ? `${adaptor} ${message}` : []));
    return { ...rig, adaptors, steps, states: () => adaptors.all().map(({ state }) => state) };
  }

  test('are restarted in order for a new configuration, and keep the old one if it fails', async () => {
    const { adaptors, steps, states, container } = await stacked();
    await adaptors.configure('toy', { broken: false }, 0);
    expect(steps().filter((step) => step.endsWith('activated'))).toEqual([
      'upper deactivated',
      'toy deactivated',
      'toy activated',
      'upper activated',
    ]);
    await expect(adaptors.configure('toy', { broken: true }, 0)).rejects.toThrow('port in use');
    await expect(adaptors.configure('toy', { on: 'upper' }, 0)).rejects.toThrow('rest on each other');
    expect([states(), adaptors.get('toy').config]).toEqual([['active', 'active'], { broken: false }]);
    expect(container.part(AlarmBoard).list()).toEqual([]);
  });

  test('raise an alarm when they cannot be activated, which goes with them', async () => {
    const { adaptors, states, container } = await stacked();
    adaptors.create('bad', toyAdaptor, { broken: true });
    await adaptors.activate(['bad']);
    expect(states()).toEqual(['active', 'active', 'inactive']);
    expect(container.part(AlarmBoard).list()).toMatchObject([
      { source: 'adaptor:bad', message: expect.stringMatching('port in use') },
    ]);
    await adaptors.remove('bad', 0);
    expect(container.part(AlarmBoard).list()).toEqual([]);
  });

  test('drain with those above them, and cannot be removed while in use', async () => {
    const { adaptors, states, deploy } = await stacked();
    deploy('s', version('v1'));
    await adaptors.drain('toy');
    expect(states()).toEqual(['stopping', 'stopping']);
    await adaptors.activate(['upper']);
    expect(states()).toEqual(['active', 'active']);
    await expect(adaptors.remove('toy', 0)).rejects.toThrow("used by the entity 'upper' and the service 's'");
  });
});
