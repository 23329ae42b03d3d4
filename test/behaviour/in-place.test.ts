import { instrument, Log, LogClass, LogMethod, setConfig } from 'callscribe';
import { makeAutoObservable, reaction } from 'mobx';
import { heads, lines, pair } from '../support/capture';
import { definesFields, isStandard, Retry } from '../support/decorators';

test('the class is kept, with no subclass and no construct line', () => {
  let given: unknown;
  const remember = (target: unknown) => void (given = target);
  @LogClass({ inPlace: true })
  @remember
  class Cart {
    static shared = new this();
    @Log() add() {}
    @Log() static create() {}
  }
  expect(Cart).toBe(given);
  expect(Object.getPrototypeOf(Cart)).toBe(Function.prototype);
  expect(Object.getPrototypeOf(Cart.prototype)).toBe(Object.prototype);
  new Cart().add();
  Cart.shared.add();
  Cart.create();
  expect(heads()).toEqual([...pair('Cart.add'), ...pair('Cart.add'), ...pair('Cart.create')]);
});

test('a selected inherited method is wrapped on the class, and its ancestor is unchanged', () => {
  class Parent {
    save() {}
    static open() {}
  }
  const descriptors = () => [Parent, Parent.prototype].map(Object.getOwnPropertyDescriptors);
  const before = descriptors();
  @LogClass({ inPlace: true, methods: 'all', inherited: true, statics: true })
  class Child extends Parent {}
  for (const Class of [Parent, Child]) {
    new Class().save();
    Class.open();
  }
  expect(heads()).toEqual([...pair('Child.save'), ...pair('Child.open')]);
  expect(descriptors()).toEqual(before);
});

test('a marked field is wrapped where the compiler allows, and else warns once with the fix', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  @LogClass({ inPlace: true })
  class Button {
    @Log() click = () => 1;
  }
  expect([new Button().click(), new Button().click()]).toEqual([1, 1]);
  expect(Object.keys(new Button())).toEqual(['click']);
  const isReachable = isStandard || !definesFields;
  expect(heads()).toEqual(isReachable ? [...pair('Button.click'), ...pair('Button.click')] : []);
  expect(warn.mock.calls).toEqual(
    isReachable ? [] : [[expect.stringMatching(/Button\.click is not logged.*Make it a method/)]],
  );
});

test('a frozen prototype warns, and still works', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  class Fixed {
    run() {
      return 1;
    }
  }
  Object.freeze(Fixed.prototype);
  expect(new (LogClass({ inPlace: true, methods: 'all' })(Fixed))().run()).toBe(1);
  expect(warn.mock.calls).toEqual([
    ['callscribe: Fixed.run is not logged: it cannot be redefined.'],
  ]);
});

test("MobX's makeAutoObservable keeps actions, computed values and flows", async () => {
  @LogClass({ inPlace: true, methods: 'all', include: { start: false } })
  class Counter {
    count = 0;
    constructor() {
      makeAutoObservable(this, {}, { autoBind: true });
    }
    get double() {
      return this.count * 2;
    }
    addTwice() {
      this.count++;
      this.count++;
    }
    *load(): any {
      this.count = yield Promise.resolve(5);
      return 'loaded';
    }
  }
  const counter = new Counter();
  const seen: number[] = [];
  const stop = reaction(
    () => counter.double,
    (double) => seen.push(double),
  );
  const { addTwice } = counter;
  addTwice();
  expect(await counter.load()).toBe('loaded');
  stop();
  expect(seen).toEqual([4, 10]);
  expect(heads()).toEqual(['Counter.addTwice -> done', 'Counter.load -> done']);
});

describe('a call logs once in a mixed hierarchy', () => {
  const config = { methods: 'all', inherited: true, statics: true } as const;
  const ways: Record<string, (Class: any) => any> = {
    plain: (Class) => Class,
    proxy: (Class) => LogClass(config)(Class),
    inPlace: (Class) => LogClass({ ...config, inPlace: true })(Class),
    instrument: (Class) => (instrument(Class, config), Class),
  };
  const names = Object.keys(ways);
  const triples = names
    .flatMap((first) => names.flatMap((second) => names.map((third) => [first, second, third])))
    .filter((triple) => triple.some((name) => name !== 'plain'));
  const keys = ['bare', 'marked', 'wrapped', 'hidden'];

  const createBase = () => {
    class Base {
      bare() {}
      @Log() marked() {}
      @LogMethod() wrapped() {}
      @Retry(1) @LogMethod() hidden() {}
      static create() {}
    }
    return Base;
  };
  function linesOf(Class: any) {
    lines.length = 0;
    const instance = new Class();
    for (const key of keys) instance[key]();
    Class.create();
    return heads().map((head) => head.split('.')[1]);
  }

  beforeEach(() => setConfig({ include: { construct: false, done: false } }));

  test.each(triples)('%s, under it %s, under it %s', (first, second, third) => {
    const Middle = ways[second](class Middle extends ways[first](createBase()) {});
    const Leaf = ways[third](class Leaf extends Middle {});
    expect(linesOf(Leaf)).toEqual([...keys, 'create']);
    expect(lines.every((line) => line.startsWith('Leaf.'))).toBe(true);
  });

  test.each(triples)('%s, then %s, then %s on one class', (...order) => {
    const Class = order.reduce((Class, name) => ways[name](Class), createBase());
    expect(linesOf(Class)).toEqual([...keys, 'create']);
  });

  test.each(names.slice(1))('a parent is instrumented after its %s child is in use', (name) => {
    const Base = createBase();
    const Child = ways[name](class Child extends Base {});
    linesOf(Child);
    const undo = instrument(Base, config);
    expect(linesOf(Child)).toEqual([...keys, 'create']);
    undo();
    expect(linesOf(Child)).toEqual([...keys, 'create']);
  });

  test.each(names.slice(1))('a %s child goes on logging when its parent is undone', (name) => {
    const Base = createBase();
    const undo = instrument(Base, config);
    const Child = ways[name](class Child extends Base {});
    linesOf(Child);
    undo();
    expect(linesOf(Child)).toEqual([...keys, 'create']);
    expect(linesOf(Base)).toEqual(['wrapped', 'hidden']);
  });
});
