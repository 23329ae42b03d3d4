import { AsyncLocalStorage } from 'node:async_hooks';
import { Readable } from 'node:stream';
import { runInNewContext } from 'node:vm';
import { Log, setConfig } from 'callscribe';
import { Observable } from 'rxjs';
import { LogClass } from '../support/attach';
import { delay, heads, lines, pair } from '../support/capture';

@LogClass({ include: { construct: false, args: false, start: false } })
class Source {
  @Log() give<Value>(value: Value) {
    return value;
  }
}
const source = new Source();

test.each([
  ['this realm', () => Promise.resolve(1)],
  ['another realm', () => runInNewContext('Promise.resolve(1)')],
])('a plain promise from %s is derived, and logged before the caller goes on', async (_, make) => {
  const promise = make();
  const returned = source.give(promise);
  expect(returned).not.toBe(promise);
  expect(Object.getPrototypeOf(returned)).toBe(Object.getPrototypeOf(promise));
  expect(lines).toEqual([]);
  expect(await returned).toBe(1);
  expect(lines).toEqual(['Source.give -> done. Res: 1.']);
});

test('a rejection passes through as the same error', async () => {
  const error = new Error();
  await expect(source.give(Promise.reject(error))).rejects.toBe(error);
  expect(lines).toEqual([expect.stringContaining('Source.give -> error')]);
});

test('the keys that async hooks put on a promise are no extra members', () => {
  const storage = new AsyncLocalStorage();
  storage.run(1, () => {
    const promise = new Promise(() => {});
    expect(source.give(promise)).not.toBe(promise);
  });
  storage.disable();
});

class Cancellable<Value> extends Promise<Value> {}

test.each([
  ['a subclass', () => Cancellable.resolve(1)],
  ['an extra method', () => Object.assign(Promise.resolve(1), { cancel() {} })],
  ['an extra symbol', () => Object.assign(Promise.resolve(1), { [Symbol('id')]: 1 })],
])('a promise with %s is returned as it is, and watched', async (_, make) => {
  const promise = make();
  expect(source.give(promise)).toBe(promise);
  expect(lines).toEqual([]);
  await promise;
  expect(lines).toEqual(['Source.give -> done. Res: 1.']);
});

test("a lazy promise subclass's own then is not called", async () => {
  const then = jest.fn();
  class Lazy extends Promise<void> {}
  Lazy.prototype.then = then;
  source.give(new Lazy((resolve) => resolve()));
  await delay();
  expect(then).not.toHaveBeenCalled();
  expect(lines).toHaveLength(1);
});

class Query {
  runs = 0;
  readonly [Symbol.toStringTag] = 'Promise';
  then(resolve: (rows: number) => void) {
    this.runs++;
    setTimeout(() => [resolve(3), resolve(4)]);
  }
}

test('thenables, observables and streams are untouched, and done at once', async () => {
  const subscribe = jest.fn();
  const [query, stream] = [new Query(), Readable.from(['a'])];
  for (const value of [query, new Observable(subscribe), stream]) {
    expect(source.give(value)).toBe(value);
  }
  expect(lines).toEqual(
    ['Query', 'Observable', 'Readable'].map((type) => `Source.give -> done. Res: [${type}].`),
  );
  await delay();
  expect([query.runs, subscribe.mock.calls.length]).toEqual([0, 0]);
  expect(await stream.toArray()).toEqual(['a']);
});

test('awaitThenables watches a thenable, once', async () => {
  setConfig({ awaitThenables: true });
  const query = new Query();
  expect(source.give(query)).toBe(query);
  await delay(5);
  expect(lines).toEqual(['Source.give -> done. Res: 3.']);
});

test('a result that throws when it is looked at is returned all the same', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  expect(source.give(proxy) === proxy).toBe(true);
  expect(lines).toEqual(['Source.give -> done. Res: [Unreadable].']);
});

test("an async method's body starts at once, also when logging is off", async () => {
  const order: string[] = [];
  @LogClass({ include: { construct: false } })
  class Eager {
    @Log() async run() {
      order.push('body');
    }
  }
  for (const enabled of [true, false]) {
    setConfig({ enabled });
    const promise = new Eager().run();
    order.push('caller');
    await promise;
  }
  expect(order).toEqual(['body', 'caller', 'body', 'caller']);
  expect(heads()).toEqual(pair('Eager.run'));
});
