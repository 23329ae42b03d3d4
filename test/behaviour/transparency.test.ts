import { EventEmitter } from 'node:events';
import { inspect, types } from 'node:util';
import { ifProxy, isInPlace, LogClass as realLogClass } from '../support/attach';
import { heads, lines, pair, thrownBy } from '../support/capture';
import { definesFields, isStandard, Memoize, Retry, setUps, Tag } from '../support/decorators';

describe.each(setUps)('%s', (setUp, { Log, LogClass }) => {
  const expectLogged = (...expected: string[]) =>
    expect(heads()).toEqual(
      expected.filter(
        (line) => setUp === 'decorated' && !(isInPlace && /\.construct\b/.test(line)),
      ),
    );

  test('#private fields, methods and brand checks', () => {
    @LogClass()
    class Counter {
      #count = 0;
      #step() {
        return ++this.#count;
      }
      @Log() next() {
        return this.#step();
      }
      static isCounter(value: object) {
        return #count in value;
      }
    }
    const counter = new Counter();
    expect([counter.next(), Counter.isCounter(counter)]).toEqual([1, true]);
    expectLogged('Counter.construct', ...pair('Counter.next'));
  });

  test('subclasses of Map, Date and EventEmitter', () => {
    @LogClass()
    class Registry extends Map<string, number> {
      @Log() put(key: string) {
        return this.set(key, 1).size;
      }
    }
    @LogClass()
    class Day extends Date {}
    @LogClass()
    class Bus extends EventEmitter {}
    const heard: unknown[] = [];
    const bus = new Bus();
    bus.on('event', function (this: unknown) {
      heard.push(this);
    });
    bus.emit('event');
    expect([new Registry([['a', 1]]).put('b'), new Day(5).getTime()]).toEqual([2, 5]);
    expect(heard[0]).toBe(bus);
    expectLogged('Bus.construct', 'Registry.construct', ...pair('Registry.put'), 'Day.construct');
  });

  test('subclasses of Error keep their stack', () => {
    @LogClass()
    class Failure extends Error {
      @Log() describe() {}
    }
    class Worse extends Failure {
      override describe() {}
    }
    for (const error of [new Failure('m'), new Worse('m')]) {
      expect(types.isNativeError(error)).toBe(true);
      expect(error.stack).toMatch(/^Error: m\n +at (?!new ).*transparency\.test\.ts/);
      error.describe();
    }
    expectLogged(
      'Failure.construct',
      'Worse.construct',
      ...pair('Failure.describe'),
      ...ifProxy(...pair('Worse.describe')),
    );
  });

  test('a frozen instance logs its methods, and its fields only in place', () => {
    @LogClass()
    class Frozen {
      @Log() field = () => 1;
      constructor() {
        Object.freeze(this);
      }
      @Log() method() {
        return 2;
      }
    }
    const frozen = new Frozen();
    expect([frozen.field(), frozen.method()]).toEqual([1, 2]);
    expectLogged(
      'Frozen.construct',
      ...(isInPlace ? pair('Frozen.field') : []),
      ...pair('Frozen.method'),
    );
  });

  test('identity', () => {
    const seen: unknown[] = [];
    @LogClass()
    class Thing {
      size = 1;
      @Log() field = () => {};
      constructor() {
        seen.push(this, new.target);
      }
      @Log() method() {}
      @Log() static create() {}
    }
    const thing = new Thing();
    expect(seen[0]).toBe(thing);
    expect(seen[1]).toBe(Thing);
    expect(types.isProxy(thing)).toBe(false);
    expect(thing.constructor).toBe(Thing);
    expect(Object.getPrototypeOf(thing)).toBe(Thing.prototype);
    expect(thing.method).toBe(new Thing().method);
    expect(thing.field).toBe(thing.field);
    expect(Thing.create).toBe(Thing.create);
    expect(Reflect.ownKeys(thing)).toEqual(['size', 'field']);
    expect(inspect(thing)).toMatch(/^Thing \{ size: 1, field/);
  });

  test('own keys, static state and structuredClone', () => {
    @LogClass()
    class Point {
      static made = 0;
      static origin = new Point(0);
      constructor(public x: number) {}
      plain() {}
      @Log() move() {}
      @Log() static count() {
        return ++this.made;
      }
    }
    Point.made += 2;
    expect([Point.count(), Point.made, Point.name, Point.length]).toEqual([3, 3, 'Point', 1]);
    expect(Object.entries(Point).map(([key]) => key)).toEqual(['made', 'origin']);
    expect(Object.getOwnPropertyNames(Point).sort()).toEqual(
      ['count', 'length', 'made', 'name', 'origin', 'prototype'].sort(),
    );
    expect(Reflect.ownKeys(Point.prototype)).toEqual(['constructor', 'plain', 'move']);
    expect(Point.origin).toBeInstanceOf(Point);
    expect(Point.prototype instanceof Point).toBe(false);
    expect(structuredClone(new Point(2))).toEqual({ x: 2 });
    expect(Point.toString()).toContain('move()');
    delete (Point as any).made;
    expect('made' in Point).toBe(false);
  });

  test('a class can be frozen, or given fixed members', () => {
    @LogClass()
    class Sealed {
      static limit = 1;
      @Log() static check() {
        return this.limit;
      }
      @Log() run() {}
    }
    const fixed = () => 3;
    Object.defineProperty(Sealed, 'fixed', { value: fixed });
    Object.freeze(Sealed);
    Object.freeze(Sealed.prototype);
    expect([Object.isFrozen(Sealed), Sealed.check(), (Sealed as any).fixed]).toEqual([
      true,
      1,
      fixed,
    ]);
    expect(() => (Sealed.limit = 2)).toThrow(TypeError);
    new Sealed().run();
    expectLogged(...pair('Sealed.check'), 'Sealed.construct', ...pair('Sealed.run'));
  });

  test('name, length, kind, this and thrown errors', () => {
    const error = new Error();
    @LogClass()
    class Kinds {
      @Log() sync(first: number, second: number) {
        return this;
      }
      @Log() async later() {}
      @Log() *each() {}
      @Log() async *eachLater() {}
      @Log() fail() {
        throw error;
      }
    }
    const { sync, later, each, eachLater, fail } = new Kinds();
    const receiver = {};
    expect([sync.name, sync.length, each.name, each.length]).toEqual(['sync', 2, 'each', 0]);
    expect(Reflect.ownKeys(sync)).toEqual(['length', 'name']);
    expect(
      [sync, later, each, eachLater].map((fn) => [
        fn.constructor.name,
        types.isAsyncFunction(fn),
        types.isGeneratorFunction(fn),
      ]),
    ).toEqual([
      ['Function', false, false],
      ['AsyncFunction', true, false],
      ['GeneratorFunction', false, true],
      ['AsyncGeneratorFunction', true, true],
    ]);
    expect(sync.call(receiver, 1, 2)).toBe(receiver);
    expect(thrownBy(fail)).toBe(error);
  });

  test('metadata and own properties, in either order', () => {
    @LogClass()
    class Tagged {
      @Tag('a') @Log() outer() {}
      @Log() @Tag('b') inner() {}
    }
    const { outer, inner } = new Tagged();
    expect([outer, inner].map((fn: any) => [fn.tag, Reflect.getOwnMetadata('tag', fn)])).toEqual([
      ['a', 'a'],
      ['b', 'b'],
    ]);
  });

  test('memoising and retrying, in either order', () => {
    let runs = 0;
    const failTwice = () => {
      if (++runs % 3 !== 0) throw new Error();
      return runs;
    };
    @LogClass({ include: { construct: false } })
    class Stacked {
      @Retry(3) @Log() a() {
        return failTwice();
      }
      @Log() @Retry(3) b() {
        return failTwice();
      }
      @Memoize() @Log() c(key: number) {
        return ++runs;
      }
      @Log() @Memoize() d(key: number) {
        return ++runs;
      }
    }
    const stacked = new Stacked();
    const results = [stacked.a(), stacked.b(), stacked.c(1), stacked.c(1)];
    expect([...results, stacked.d(1), stacked.d(1)]).toEqual([3, 6, 7, 7, 8, 8]);
    expectLogged(...[...'abccdd'].flatMap((key) => pair(`Stacked.${key}`)));
  });

  test('jest.spyOn on instance, prototype and class', () => {
    @LogClass({ include: { construct: false } })
    class Spied {
      @Log() run() {
        return 'real';
      }
      @Log() static make() {
        return 'real';
      }
    }
    const spied = new Spied();
    const { make } = Spied;
    for (const [target, key, call] of [
      [spied, 'run', () => spied.run()],
      [Spied.prototype, 'run', () => spied.run()],
      [Spied, 'make', () => Spied.make()],
    ] as [any, string, () => string][]) {
      const spy = jest.spyOn(target, key).mockReturnValueOnce('fake');
      expect([call(), call()]).toEqual(['fake', 'real']);
      expect(target[key]).toBe(spy);
      spy.mockRestore();
      expect(call()).toBe('real');
    }
    expect(Spied.make).toBe(make);
    expectLogged(
      ...['run', 'run', 'run', 'run', 'make', 'make'].flatMap((key) => pair(`Spied.${key}`)),
    );
  });

  test('calls from the constructor, methods and arrow fields; a bound method logs once', () => {
    @LogClass()
    class Inside {
      arrow = () => this.inner();
      constructor() {
        this.inner();
        this.outer = this.outer.bind(this);
      }
      @Log() outer() {
        this.arrow();
      }
      @Log() inner() {}
    }
    new Inside().outer();
    expectLogged(
      'Inside.construct',
      ...pair('Inside.inner'),
      'Inside.outer',
      ...pair('Inside.inner'),
      'Inside.outer -> done',
    );
  });

  test('a field that the constructor adds as a listener can be removed', () => {
    const bus = new EventEmitter();
    @LogClass({ include: { construct: false } })
    class Widget {
      @Log() onTick = () => {};
      constructor() {
        bus.on('tick', this.onTick);
      }
    }
    const widget = new Widget();
    bus.emit('tick');
    expect(bus.off('tick', widget.onTick).listenerCount('tick')).toBe(0);
    expectLogged(...(isStandard || !definesFields ? pair('Widget.onTick') : []));
  });

  test('a method that the constructor puts behind a function of its own logs once', () => {
    @LogClass({ include: { construct: false } })
    class Relay {
      constructor() {
        const send = this.send.bind(this);
        this.send = () => send();
      }
      @Log() send() {}
    }
    new Relay().send();
    expectLogged(...pair('Relay.send'));
  });

  test('a constructor may return another object, or throw', () => {
    const other = {};
    @LogClass()
    class Odd {
      constructor(error?: Error) {
        if (error) throw error;
        return other;
      }
    }
    const error = new Error();
    expect(new Odd()).toBe(other);
    expect(thrownBy(() => new Odd(error))).toBe(error);
    expectLogged('Odd.construct', 'Odd.construct', 'Odd.construct -> error');
  });
});

test('static #private members', () => {
  class Ids {
    static #last = 0;
    static next() {
      return ++this.#last;
    }
    static get last() {
      return this.#last;
    }
    static set last(value) {
      this.#last = value;
    }
    static create() {
      return new this();
    }
  }
  const Logged = realLogClass({ methods: ['next'], statics: true })(Ids);
  Logged.last = 4;
  expect([Logged.next(), Logged.last]).toEqual([5, 5]);
  expect(Logged.create().constructor).toBe(Logged);
  expect(heads()).toEqual([...pair('Ids.next'), ...ifProxy('Ids.construct')]);
});

test('a constructor function, and a subclass that calls it without new', () => {
  function Old(this: any, size: number) {
    this.size = size;
  }
  Old.prototype.read = function () {
    return this.size;
  };
  const Logged: any = realLogClass({ methods: 'all' })(Old);
  function Older(this: any) {
    Logged.call(this, 2);
  }
  Object.setPrototypeOf(Older.prototype, Logged.prototype);
  expect([new Logged(1).read(), new (Older as any)().read()]).toEqual([1, 2]);
  expect(heads()).toEqual([
    ...ifProxy('Old.construct'),
    ...pair('Old.read'),
    ...pair('Older.read'),
  ]);
});

test('a receiver that cannot be read only costs the lines', () => {
  const Logged = realLogClass({ methods: 'all', include: { construct: false } })(
    class {
      run() {
        return 1;
      }
    },
  );
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  expect(new Logged().run.call(proxy)).toBe(1);
  expect(lines).toEqual([]);
});
