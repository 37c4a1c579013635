import { expect, test } from '@jest/globals';
import { Config, defineConfig, defineToken, Inject, Link, OnEvent, Sbb, Tracer, z } from '../../container/index.js';
import { Rang, toyAdaptor, toyContainer, type Call } from '../support/toy-container.js';

const Settings = defineConfig(z.object({ greeting: z.string().default('Hello') }));
const Mark = defineToken('Mark', () => '!');

class Greeter {
  private count = 0;
  constructor(
    @Config(Settings) private readonly config: Config<typeof Settings>,
    @Inject(Mark) private readonly mark: string,
  ) {}
  greet() {
    return `${this.config.value.greeting} ${++this.count}${this.mark}`;
  }
}

@Sbb('greeting')
class GreetingSbb {
  constructor(
    @Inject(Greeter) private readonly greeter: Greeter,
    @Inject(Tracer) private readonly tracer: Tracer,
  ) {}
  @OnEvent(Rang, { initial: true })
  onRang(number: string, call: Call) {
    this.tracer.info('rang', { number });
    call.say(this.greeter.greet());
  }
}

test('a class is made once a service, with its own needs; a test can replace any of them', async () => {
  const { deploy, ring, log } = await toyContainer();
  deploy('plain', { GreetingSbb, Settings });
  expect([(await ring('1')).transcript, (await ring('2')).transcript]).toEqual([['Hello 1!'], ['Hello 2!']]);
  expect(log.lines.at(-1)).toMatchObject({ service: 'plain', message: 'rang', number: '2' });
  deploy(
    'other',
    { GreetingSbb, Settings },
    { priority: 1, config: { greeting: 'Hi' }, overrides: new Map([[Mark, '?']]) },
  );
  expect((await ring('3')).transcript).toEqual(['Hi 1?']);
});

test('a subclass inherits handlers and injections', async () => {
  const { deploy, ring } = await toyContainer();
  @Sbb('polite')
  class Polite extends GreetingSbb {
    override onRang(number: string, call: Call) {
      super.onRang(number, call);
      call.say('please');
    }
  }
  deploy('polite', { Polite, Settings });
  expect((await ring('1')).transcript).toEqual(['Hello 1!', 'please']);
});

test('wiring errors name the class, the argument and a fix, and deploy nothing', async () => {
  const { deploy, container } = await toyContainer();
  @Sbb('a')
  class BalanceSbb {
    constructor(@Link(toyAdaptor, 'lines') readonly lines: unknown) {}
  }
  @Sbb('b')
  class Bare {
    constructor(readonly what: unknown) {}
  }
  @Sbb('c')
  class Twice {
    @OnEvent(Rang) one() {}
    @OnEvent(Rang) two() {}
  }
  expect(() => deploy('balance', { BalanceSbb })).toThrow(
    "BalanceSbb needs the link 'lines', which is not bound. Bind it under services.balance.links. Entities of that type: toy.",
  );
  expect(() => deploy('s', { BalanceSbb }, { links: { lines: 'tyo' } })).toThrow(
    "bound to 'tyo', which does not exist",
  );
  expect(() => deploy('s', { Bare })).toThrow('Argument 1 of the constructor of Bare does not say what it needs');
  expect(() => deploy('s', { Twice })).toThrow('Twice handles toy.Rang in both one() and two()');
  expect(() => deploy('s', { GreetingSbb })).toThrow('Greeter needs a configuration that');
  expect(() => deploy('s', { Settings })).toThrow('exports no SBB');
  expect(container.services.all()).toEqual([]);
});

test('entities activate after those they rest on, and a failure stops only those above it', async () => {
  const { container, log } = await toyContainer();
  const entities = { top: { on: 'low' }, low: {}, bad: { broken: true }, above: { on: 'bad' } };
  for (const [name, config] of Object.entries(entities)) container.adaptors.create(name, toyAdaptor, config);
  const failures = await container.adaptors.activate(['above', 'top']);
  expect([...failures.keys()]).toEqual(['bad', 'above']);
  expect(log.lines.filter(({ message }) => message === 'activated').map(({ adaptor }) => adaptor)).toEqual([
    'toy',
    'low',
    'top',
  ]);
});
