import { Log, NoLog } from 'callscribe';
import { ifProxy, isInPlace, LogClass, proxyTest } from '../support/attach';
import { heads, lines, pair } from '../support/capture';
import { definesFields, isStandard } from '../support/decorators';

@LogClass({ include: { result: false } })
class Base {
  @Log() run() {}
  @Log({ include: { args: false } }) quiet(value: number) {}
  @Log() field = () => {};
  @Log() static create() {}
}

test('one pair of lines and one construct line, however many ancestors are decorated', () => {
  @LogClass()
  class Middle extends Base {}
  @LogClass()
  class Leaf extends Middle {}
  const leaf = new Leaf();
  leaf.run();
  leaf.field();
  Leaf.create();
  expect(heads()).toEqual([
    ...ifProxy('Leaf.construct'),
    ...['run', 'field', 'create'].flatMap((key) => pair(`Leaf.${key}`)),
  ]);
});

test('a subclass that needs no wrappers has no extra prototype', () => {
  class Plain extends Base {}
  const plain = new Plain();
  plain.run();
  Plain.create();
  expect(Object.getPrototypeOf(plain)).toBe(Plain.prototype);
  expect(heads()).toEqual([
    ...ifProxy('Plain.construct'),
    ...pair('Plain.run'),
    ...pair('Plain.create'),
  ]);
});

test.each([
  ['with', LogClass()],
  ...(isInPlace ? [] : [['without', (target: any) => target] as const]),
])('overrides inherit marks and config %s @LogClass, and super is its own call', (_, decorate) => {
  @decorate
  class Child extends Base {
    override quiet(value: number) {
      super.quiet(value);
    }
    @Log() own() {}
  }
  const child = new Child();
  child.quiet(1);
  child.own();
  expect(child.constructor).toBe(Child);
  expect(child).toBeInstanceOf(Child);
  expect(lines).toEqual([
    ...ifProxy('Child.construct. Args: [].'),
    'Child.quiet.',
    'Child.quiet.',
    'Child.quiet -> done.',
    'Child.quiet -> done.',
    'Child.own. Args: [].',
    'Child.own -> done. Args: [].',
  ]);
});

test("a subclass's config governs inherited methods, for its own instances only", () => {
  @LogClass({ include: { start: false, construct: false } })
  class Terse extends Base {}
  const [base, terse] = [new Base(), new Terse()];
  lines.length = 0;
  terse.run();
  base.run();
  terse.run();
  expect(lines).toEqual([
    'Terse.run -> done. Args: [].',
    'Base.run. Args: [].',
    'Base.run -> done. Args: [].',
    'Terse.run -> done. Args: [].',
  ]);
});

test('marks of an undecorated parent work in a decorated child, and a spy on it is reached', () => {
  abstract class Repository {
    @Log() save() {
      return 'real';
    }
  }
  @LogClass({ include: { construct: false } })
  class Users extends Repository {}
  const users = new Users();
  const spy = jest.spyOn(Repository.prototype, 'save').mockReturnValue('fake');
  expect(users.save()).toBe('fake');
  spy.mockRestore();
  expect(users.save()).toBe('real');
  expect(heads()).toEqual([...pair('Users.save'), ...pair('Users.save')]);
});

test("a spy on an undecorated subclass's prototype is reached", () => {
  class Child extends Base {
    @Log() own() {
      return 'real';
    }
  }
  const child = new Child();
  jest.spyOn(Child.prototype, 'own').mockReturnValue('fake');
  expect(child.own()).toBe('fake');
});

test('new.target is the class that was constructed', () => {
  const targets: unknown[] = [];
  @LogClass({ include: { construct: false } })
  class Reader {
    constructor() {
      targets.push(new.target);
    }
  }
  @LogClass()
  class Decorated extends Reader {}
  class Marked extends Decorated {
    @Log() run() {}
  }
  new Decorated();
  new Marked().run();
  expect(targets[0]).toBe(Decorated);
  expect(targets[1]).toBe(Marked);
  expect(heads()).toEqual(ifProxy(...pair('Marked.run')));
});

proxyTest("an override called from the parent's constructor is logged", () => {
  @LogClass()
  class Parent {
    constructor() {
      this.init();
    }
    @Log() init() {}
  }
  class Child extends Parent {
    override init() {}
  }
  new Child();
  expect(heads()).toEqual(['Child.construct', ...pair('Child.init')]);
});

proxyTest('a field of an undecorated subclass is logged wherever the language allows', () => {
  class Child extends Base {
    @Log() late = () => 1;
  }
  const child = new Child();
  expect(child.late()).toBe(1);
  expect(Object.keys(child)).toEqual(['field', 'late']);
  const isReachable = isStandard || !definesFields;
  expect(heads()).toEqual(['Child.construct', ...(isReachable ? pair('Child.late') : [])]);
});

test('a subclass can opt out of an inherited mark', () => {
  @LogClass({ exclude: ['quiet'] })
  class Child extends Base {
    @NoLog() override run() {}
  }
  const child = new Child();
  child.run();
  child.quiet(1);
  expect(heads()).toEqual(ifProxy('Child.construct'));
});
