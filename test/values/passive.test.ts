import { logFunction, setConfig } from 'callscribe';
import { Seq } from 'immutable';
import { observable } from 'mobx';
import { lines, printed, recorded, thrownBy, withStack } from '../support/capture';

const PASSIVE = { passive: true };
const work = jest.fn((): any => 'worked');
beforeEach(() => work.mockClear());

const withGetter = <Target extends object>(target: Target, key: PropertyKey) =>
  Object.defineProperty(target, key, { get: work, enumerable: true });

class Price {
  cents = 5;
  toJSON() {
    return work();
  }
}
class Index extends Map<string, number> {
  [Symbol.iterator]() {
    return work();
  }
}
class Day extends Date {
  toJSON() {
    return work();
  }
}

// First in the file, because what is learnt about a prototype is kept.
test('one plain object does not decide how the next prints', () => {
  printed({ nodeType: 1, nodeName: 'a' }, PASSIVE);
  expect(printed({ id: 1 }, PASSIVE)).toBe('{"id":1}');
  expect(printed(Object.assign(Object.create(null), { id: 1 }))).toBe('{"id":1}');
});

test('by default, an own getter and toJSON run once for each line', () => {
  logFunction(function show(_value: object) {})(withGetter({ price: new Price() }, 'total'));
  expect(lines[0]).toBe('show. Args: [{"price":"worked","total":"worked"}].');
  expect([lines.length, work.mock.calls.length]).toEqual([2, 4]);
});

test.each<[string, unknown, () => unknown]>([
  [
    '{"id":1,"total":"[Getter]"}',
    { id: 1, total: '[Getter]' },
    () => withGetter({ id: 1 }, 'total'),
  ],
  ['[[Getter]]', ['[Getter]'], () => withGetter([], 0)],
  ['Price {"cents":5}', { cents: 5 }, () => new Price()],
  ['{"id":1}', { id: 1 }, () => ({ id: 1, toJSON: work })],
  ['{"toJSON":"[Getter]"}', { toJSON: '[Getter]' }, () => withGetter({}, 'toJSON')],
  ['{"then":"[Getter]"}', { then: '[Getter]' }, () => withGetter({}, 'then')],
  ['{"a":1}', { a: 1 }, () => withGetter({ a: 1 }, Symbol.toStringTag)],
  ['{"a":"[Getter]"}', { a: '[Getter]' }, () => observable({ a: 1 })],
  ['Index {"a":1}', { type: 'Index', entries: { a: 1 } }, () => new Index([['a', 1]])],
  ['Day "1970-01-01T00:00:00.000Z"', '1970-01-01T00:00:00.000Z', () => new Day(0)],
  ['URL "https://example.com/"', 'https://example.com/', () => new URL('https://example.com')],
  ['[Buffer length 2]', '[Buffer length 2]', () => Buffer.alloc(2)],
  ['IndexedCollection {"size":1}', { size: 1 }, () => Seq([1]).map(work)],
  [
    'Error {"code":"[Getter]","message":"m","name":"Error","stack":"s"}',
    { code: '[Getter]', message: 'm', name: 'Error', stack: 's' },
    () => withGetter(Object.assign(withStack(new Error('m')), { toJSON: work }), 'code'),
  ],
])("none of a value's code runs: %s", (text, data, make) => {
  expect(printed(make(), PASSIVE)).toBe(text);
  expect(recorded(make(), PASSIVE)).toEqual(data);
  printed({ inside: [make()] }, PASSIVE);
  expect(work).not.toHaveBeenCalled();
});

test('a getter under a secret name does not run either', () => {
  const value = { auth: withGetter({}, 'user'), password: 'x' };
  expect(recorded(withGetter(value, 'token'), PASSIVE).password).toBe('[REDACTED]');
  expect(work).not.toHaveBeenCalled();
});

test.each(['yes', 1, {}])('passive: %j is refused, and changes nothing', (passive) => {
  const error = thrownBy(() => setConfig({ passive } as any));
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).toMatch(/passive.*true or false/);
  expect(printed(new Price())).toBe('Price "worked"');
});
