import { Log, LogMethod, NoLog, setConfig, type LogClassConfig } from 'callscribe';
import { isInPlace, LogClass, proxyTest } from '../support/attach';
import { heads, lines, pair, thrownBy } from '../support/capture';
import { isStandard, Retry, Tag } from '../support/decorators';

beforeEach(() => setConfig({ include: { construct: false } }));

test.each<[LogClassConfig, string]>([
  [{}, 'marked'],
  [{ inherited: true, statics: true, accessors: true, properties: true }, 'marked'],
  [{ methods: 'all' }, 'marked find findAll'],
  [{ methods: ['find', 'skipped', 'parent'] }, 'marked find'],
  [{ methods: [/^find/g] }, 'marked find findAll'],
  [{ methods: (key) => key.endsWith('All') }, 'marked findAll'],
  [{ methods: 'all', exclude: ['marked', /All$/] }, 'find'],
  [{ methods: 'all', inherited: true }, 'marked find findAll parent'],
  [{ methods: 'all', statics: true }, 'marked find findAll create'],
  [{ methods: 'all', accessors: true }, 'marked find findAll size size'],
  [{ methods: 'all', properties: true }, 'marked find findAll field'],
  [{ methods: [/^(create|build)$/], statics: true, inherited: true }, 'marked create build'],
])('%p logs: %s', (config, expected) => {
  let reads = 0;
  class Parent {
    parent() {}
    static build() {}
  }
  @LogClass({ ...config, include: { done: false } })
  class Store extends Parent {
    field = () => {};
    Model = class {};
    @Log() marked() {}
    @NoLog() skipped() {}
    find() {}
    findAll() {}
    get size() {
      return ++reads;
    }
    set size(value) {}
    static create() {}
  }
  const store = new Store();
  expect(reads).toBe(0);
  for (const key of ['marked', 'skipped', 'find', 'findAll', 'parent', 'field', 'toString']) {
    (store as any)[key]();
  }
  store.size += 1;
  new store.Model();
  Store.create();
  Store.build();
  // In place, nothing tells of a field that has no mark.
  const keys = expected.split(' ').filter((key) => !isInPlace || key !== 'field');
  expect(heads()).toEqual(keys.map((key) => `Store.${key}`));
});

proxyTest("methods: 'all' reaches the methods of a subclass", () => {
  @LogClass({ methods: 'all' })
  class Base {}
  class Child extends Base {
    own() {}
  }
  new Child().own();
  expect(heads()).toEqual(pair('Child.own'));
});

test('accessors keep #private access, and a secret name hides their value', () => {
  @LogClass({ methods: 'all', accessors: true, statics: true })
  class Vault {
    #password = '';
    get password() {
      return this.#password;
    }
    set password(value) {
      this.#password = value;
    }
    static get version() {
      return 2;
    }
  }
  const vault = new Vault();
  vault.password = 'pw';
  expect([vault.password, Vault.version]).toEqual(['pw', 2]);
  expect(lines.filter((line) => line.includes('done'))).toEqual([
    'Vault.password -> done. Args: [[REDACTED]]. Res: undefined.',
    'Vault.password -> done. Args: []. Res: [REDACTED].',
    'Vault.version -> done. Args: []. Res: 2.',
  ]);
});

test('a constructor on the prototype, and a function behind a defined getter, stay themselves', () => {
  function Model() {}
  Model.prototype.save = () => {};
  const listener = () => {};
  class Store {}
  Object.defineProperties(Store.prototype, {
    Model: { value: Model, configurable: true },
    listener: { get: () => listener, configurable: true },
  });
  const store: any = new (LogClass({ methods: 'all' })(Store))();
  expect([store.Model, store.listener, lines]).toEqual([Model, listener, []]);
  const watched: any = new (LogClass({ methods: 'all', accessors: true })(Store))();
  expect([watched.listener, heads()]).toEqual([listener, pair('Store.listener')]);
});

test("methods: 'all' reaches a method that has been turned into a binding getter", () => {
  class Button {
    click() {
      return this;
    }
  }
  const { click } = Button.prototype;
  Object.defineProperty(Button.prototype, 'click', {
    get() {
      return click.bind(this);
    },
  });
  const button = new (LogClass({ methods: 'all' })(Button))();
  expect(button.click.call(undefined)).toBe(button);
  expect(heads()).toEqual(pair('Button.click'));
});

describe('@LogMethod', () => {
  test('needs no @LogClass, and leaves the class in place', async () => {
    class Component {
      #count = 1;
      @Tag('a') @LogMethod() async load(password: string) {
        return this.#count;
      }
      @LogMethod() get count() {
        return this.#count;
      }
      @LogMethod({ include: { start: false } }) static create() {}
    }
    const component = new Component();
    expect([await component.load('pw'), component.count]).toEqual([1, 1]);
    Component.create();
    expect(Reflect.getMetadata('tag', component.load)).toBe('a');
    expect(lines[0]).toBe('Component.load. Args: [[REDACTED]].');
    expect(heads()).toEqual([
      ...pair('Component.load'),
      ...pair('Component.count'),
      'Component.create -> done',
    ]);
  });

  test('inside @LogClass it logs once, with the class config', () => {
    @LogClass({ methods: 'all', statics: true, include: { args: false, result: false } })
    class Both {
      @LogMethod() plain() {}
      @Retry(1) @LogMethod() hidden() {}
      @LogMethod() static shared() {}
    }
    new Both().plain();
    new Both().hidden();
    Both.shared();
    expect(lines).toEqual(
      ['plain', 'hidden', 'shared'].flatMap((key) => [`Both.${key}.`, `Both.${key} -> done.`]),
    );
  });

  test('under a retry decorator it logs each attempt', () => {
    class Flaky {
      @Retry(2) @LogMethod({ include: { start: false } }) send() {
        throw 'down';
      }
    }
    thrownBy(() => new Flaky().send());
    expect(heads()).toEqual(['Flaky.send -> error', 'Flaky.send -> error']);
  });
});

(isStandard ? describe : describe.skip)('standard decorators', () => {
  test('@LogMethod reaches #private methods and auto-accessors', () => {
    @LogClass({ include: { done: false } })
    class Secretive {
      @LogMethod() accessor size = 1;
      @LogMethod() #work(count: number) {
        return count * this.size;
      }
      run() {
        return this.#work(2);
      }
    }
    expect(new Secretive().run()).toBe(2);
    expect(lines).toEqual(['Secretive.#work. Args: [2].', 'Secretive.size. Args: [].']);
  });

  test('a field that a method hands out during construction keeps its identity', () => {
    const listeners = new Set();
    @LogClass()
    class Widget {
      @Log() onTick = () => {};
      constructor() {
        this.listen();
      }
      listen() {
        listeners.add(this.onTick);
      }
    }
    expect(listeners.has(new Widget().onTick)).toBe(true);
  });

  test('@Log on a #private method names the fix', () => {
    expect(() => {
      class Secretive {
        @Log() #work() {}
        run = this.#work;
      }
      return Secretive;
    }).toThrow(/Use @LogMethod/);
  });
});
