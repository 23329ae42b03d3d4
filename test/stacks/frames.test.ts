import { instrument, Log, LogClass, logFunction, LogMethod, logObject } from 'callscribe';
import { withTrace } from 'callscribe/node';
import { lines } from '../support/capture';
import { during, MODES, useTracer } from '../support/tracer';

useTracer();
const { stackTraceLimit } = Error;
beforeAll(() => void (Error.stackTraceLimit = Infinity));
afterAll(() => void (Error.stackTraceLimit = stackTraceLimit));

const MOST_ADDED = { 'no context': 1, context: 2, 'context and spans': 5 };

let depth: number;
/** Counts the frames up to `outermost`, which must still be among them. */
function measure() {
  depth = new Error().stack!.split('\n').findIndex((frame) => frame.includes('outermost'));
}

async function depthOf(action: () => unknown) {
  depth = -1;
  await (async function outermost() {
    await action();
  })();
  expect(depth).toBeGreaterThan(0);
  return depth;
}

const nothing = () => undefined;

function define(onClass: any = nothing, onMember: any = nothing, onField: any = nothing) {
  @onClass
  class Subject {
    @onMember static create() {
      measure();
    }
    @onField field = () => measure();
    @onMember sync() {
      measure();
    }
    @onMember async beforeAwait() {
      measure();
    }
    @onMember async afterAwait() {
      await null;
      measure();
    }
    @onMember promised() {
      return (async () => {
        await null;
        measure();
      })();
    }
    @onMember get value() {
      return measure();
    }
    set value(_value) {
      measure();
    }
    @onMember *items() {
      yield measure();
    }
    @onMember async *pages() {
      yield measure();
    }
  }
  return Subject;
}

type Subject = ReturnType<typeof define>;

const CALLS: Record<string, (Class: Subject, subject: InstanceType<Subject>) => unknown> = {
  sync: (_, subject) => subject.sync(),
  'async, before its await': (_, subject) => subject.beforeAwait(),
  'async, after its await': (_, subject) => subject.afterAwait(),
  'promise-returning': (_, subject) => subject.promised(),
  static: (Class) => Class.create(),
  getter: (_, subject) => subject.value,
  setter: (_, subject) => (subject.value = undefined),
  generator: (_, subject) => subject.items().next(),
  'async generator': (_, subject) => subject.pages().next(),
};

const WAYS: Record<string, () => Subject> = {
  Proxy: () => define(LogClass(), Log()),
  'Proxy, through a subclass': () => class extends define(LogClass(), Log()) {},
  'in place': () => define(LogClass({ inPlace: true }), Log()),
  instrument() {
    const Class = define();
    instrument(Class, { statics: true, accessors: true });
    return Class;
  },
};

describe.each(MODES)('with %s', (mode, switches) => {
  during(...switches);

  async function expectFewAdded(plain: () => unknown, logged: () => unknown) {
    lines.length = 0;
    const added = (await depthOf(logged)) - (await depthOf(plain));
    expect(lines).not.toEqual([]);
    expect(added).toBeLessThanOrEqual(MOST_ADDED[mode]);
  }

  function compare(Logged: Subject, call: (typeof CALLS)[string]) {
    const Plain = define();
    const [plain, logged] = [new Plain(), new Logged()];
    return expectFewAdded(
      () => call(Plain, plain),
      () => call(Logged, logged),
    );
  }

  describe.each(Object.keys(WAYS))('%s', (way) => {
    test.each(Object.keys(CALLS))('a call adds few frames: %s', (kind) =>
      compare(WAYS[way](), CALLS[kind]),
    );
  });

  test('a field adds few frames', () =>
    compare(define(LogClass(), Log(), Log()), (_, subject) => subject.field()));

  test.each([
    [
      'a function',
      function plain() {
        measure();
      },
    ],
    ['an arrow', () => measure()],
    ['an async function', async () => measure()],
  ])('logFunction adds few frames to %s', (_kind, fn) => expectFewAdded(fn, logFunction(fn)));

  test('logObject and @LogMethod add few frames', async () => {
    const object = { run: () => measure() };
    const view = logObject(object);
    class Marked {
      @LogMethod() run() {
        measure();
      }
    }
    await expectFewAdded(
      () => object.run(),
      () => view.run(),
    );
    await expectFewAdded(
      () => object.run(),
      () => new Marked().run(),
    );
  });

  test('construction adds few frames', () => {
    class Plain {
      constructor() {
        measure();
      }
    }
    const Logged = LogClass()(Plain) as typeof Plain;
    return expectFewAdded(
      () => new Plain(),
      () => new Logged(),
    );
  });

  test('holding inside a trace adds no more', () => {
    const logged = logFunction(measure, { hold: true, sample: 1 });
    return withTrace({}, () => expectFewAdded(measure, logged));
  });
});
