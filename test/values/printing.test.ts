import { PassThrough } from 'node:stream';
import { runInNewContext } from 'node:vm';
import { printed, recorded, withStack } from '../support/capture';

class User {
  id = 1;
  greet = () => {};
  get computed() {
    throw new Error('A prototype getter was read.');
  }
}
class Cart {
  constructor(fields: object) {
    Object.assign(this, fields);
  }
}
class Money {
  toJSON() {
    return '1.00';
  }
}
class Account {
  hash = 'h';
  toJSON() {
    return { shown: true };
  }
}
class Element {
  id = 'app';
  get nodeType() {
    return 1;
  }
  get nodeName() {
    return 'DIV';
  }
}
class Newsletter {
  topic = 'news';
  subscribe() {}
}
const fail = () => {
  throw new Error();
};
const withSelf = <Value extends object>(value: Value) => Object.assign(value, { self: value });
const shared = { k: 1 };
const revoked = Proxy.revocable({}, {});
revoked.revoke();
const ERROR = '{"message":"m","name":"Error","stack":"s"';

test.each<[string, () => unknown]>([
  ['a b', () => 'a b'],
  ['7', () => 7],
  ['NaN', () => NaN],
  ['10', () => 10n],
  ['null', () => null],
  ['undefined', () => undefined],
  ['Symbol(s)', () => Symbol('s')],
  ['[Function fail]', () => fail],
  ['[1, a, [2], {"k":"v"}, undefined]', () => [1, 'a', [2], { k: 'v' }, undefined]],
  [
    '{"a":[null,null,"x"],"n":null}',
    () => ({ a: [undefined, fail, 'x'], n: NaN, u: undefined, fail }),
  ],
  ['{"id":"1","name":"x"}', () => ({ id: 1n, name: 'x' })],
  ['{"a":1}', () => Object.assign(Object.create(null), { a: 1 })],
  ['{"a":1}', () => runInNewContext('({ a: 1 })')],
  [
    '{"__proto__":{"a":1},"constructor":2}',
    () => JSON.parse('{"__proto__":{"a":1},"constructor":2}'),
  ],
  [
    '{"own":1}',
    () => ({
      get own() {
        return 1;
      },
    }),
  ],
  ['User {"id":1}', () => new User()],
  ['Cart {"user":User {"id":1},"note":null}', () => new Cart({ user: new User(), note: null })],
  ['{"user":User {"id":1}}', () => ({ user: new User() })],
  ['Newsletter {"topic":"news"}', () => new Newsletter()],
  ['{"a":1,"self":"[Circular]"}', () => Object.freeze(withSelf({ a: 1 }))],
  ['Cart {"self":"[Circular]"}', () => withSelf(new Cart({}))],
  ['[{"k":1}, {"k":1}]', () => [shared, shared]],
  ['{"tags":Set ["a"]}', () => ({ tags: new Set(['a']) })],
  [
    'Map {"a":1,"2":"undefined","{\\"k\\":1}":3}',
    () =>
      new Map<any, any>([
        ['a', 1],
        [2, undefined],
        [shared, 3],
      ]),
  ],
  ['Map {"a":Set [1]}', () => runInNewContext('new Map([["a", new Set([1])]])')],
  ['{"at":"1970-01-01T00:00:00.000Z"}', () => ({ at: new Date(0) })],
  ['Date "Invalid Date"', () => new Date(NaN)],
  ['RegExp "/a/g"', () => /a/g],
  ['URL "https://example.com/a?b=1"', () => new URL('https://example.com/a?b=1')],
  ['Headers {"accept":"*/*"}', () => new Headers({ accept: '*/*' })],
  ['Number 1', () => Object(1)],
  ['[Buffer length 1048576]', () => Buffer.alloc(1 << 20)],
  ['{"data":"[Float32Array length 0]"}', () => ({ data: new Float32Array() })],
  ['[ArrayBuffer length 4]', () => new ArrayBuffer(4)],
  ['[Blob length 2]', () => new Blob(['ab'])],
  ['[Promise]', () => Promise.resolve()],
  ['[Object]', () => ({ then: fail })],
  ['[PassThrough]', () => new PassThrough()],
  ['[WeakMap]', () => new WeakMap()],
  ['[Generator]', () => (function* () {})()],
  [
    '[Request POST https://example.com/]',
    () => new Request('https://example.com', { method: 'POST' }),
  ],
  ['[Response 404]', () => new Response('body', { status: 404 })],
  ['[Element DIV #app]', () => new Element()],
  ['Money "1.00"', () => new Money()],
  [
    '{"price":"1.00","account":Account {"shown":true}}',
    () => ({ price: new Money(), account: new Account() }),
  ],
  [
    '{"bad":"[Unreadable]","good":1}',
    () => ({
      get bad() {
        return fail();
      },
      good: 1,
    }),
  ],
  ['{"bad":"[Unreadable]","good":1}', () => ({ bad: { toJSON: fail }, good: 1 })],
  ['{"bad":"[Unreadable]","good":1}', () => ({ bad: new Proxy({}, { ownKeys: fail }), good: 1 })],
  [
    '{"then":"[Unreadable]","good":1}',
    () => ({
      get then() {
        return fail();
      },
      good: 1,
    }),
  ],
  ['{"good":1}', () => new Proxy({ good: 1 }, { get: (_, key) => (key === 'good' ? 1 : fail()) })],
  ['[Huge BigInt]', () => 1n << 1_000_000n],
  [
    `Error ${ERROR},"shown":1}`,
    () => Object.assign(withStack(new Error('m')), { hidden: 1, toJSON: () => ({ shown: 1 }) }),
  ],
  ['[[Unreadable], 1]', () => [revoked.proxy, 1]],
  [`{"inner":Error ${ERROR}}}`, () => ({ inner: withStack(new Error('m')) })],
  [`Error ${ERROR}}`, () => withStack(runInNewContext('new Error("m")'))],
  [
    `Error ${ERROR},"cause":Error ${ERROR}}}`,
    () => withStack(new Error('m', { cause: withStack(new Error('m')) })),
  ],
  [`Error ${ERROR},"self":"[Circular]"}`, () => withSelf(withStack(new Error('m')))],
  [
    'AggregateError {"code":7,"message":"m","name":"AggregateError","stack":"s","errors":[1],"extra":2}',
    () => Object.assign(withStack(new AggregateError([1], 'm')), { extra: 2, code: 7 }),
  ],
  ['a\\nCart.pay -> done.', () => 'a\nCart.pay -> done.'],
  [
    '\\r\\u001b\\u007f\\u0085\\u2028\\u2029\\u202e\\u2066',
    () => '\r\x1b\x7f\x85\u2028\u2029\u202e\u2066',
  ],
  ['{"k\\n\\u2028":"v\\u0085"}', () => ({ 'k\n\u2028': 'v\x85' })],
  ['A\\nB {}', () => new { 'A\nB': class {} }['A\nB']()],
  ['Symbol(a\\nb)', () => Symbol('a\nb')],
])('%s', (expected, make) => {
  expect(printed(make())).toBe(expected);
});

test.each<[unknown, () => unknown]>([
  [{ user: { id: 1 }, id: '1' }, () => ({ user: new User(), id: 1n })],
  ['[Function fail]', () => fail],
  ['NaN', () => NaN],
  ['1970-01-01T00:00:00.000Z', () => new Date(0)],
  [{ type: 'Set', values: ['a'] }, () => new Set(['a'])],
  [{ type: 'Map', entries: { a: 1 } }, () => new Map([['a', 1]])],
  [{ message: 'm', name: 'Error', stack: 's' }, () => withStack(new Error('m'))],
  [
    { type: 'StockError', message: 'm', name: 'Error', stack: 's' },
    () => withStack(new (class StockError extends Error {})('m')),
  ],
  ['a\nb\\u2028', () => 'a\nb\u2028'],
])('in a record: %j', (expected, make) => {
  expect(recorded(make())).toEqual(expected);
});

test('a generator is not consumed', () => {
  const generator = [1].values();
  printed(generator);
  expect([...generator]).toEqual([1]);
});

test('serialize sees each object first, and its answer is redacted', () => {
  const serialize = (object: object) =>
    object instanceof User ? `user ${object.id}` : object instanceof Money ? { token: 1 } : object;
  const value = [new User(), { owner: new User(), price: new Money() }];
  expect(printed(value, { serialize })).toBe(
    '[user 1, {"owner":"user 1","price":{"token":"[REDACTED]"}}]',
  );
  expect(recorded(new User(), { serialize })).toBe('user 1');
  expect(printed(withSelf({}), { serialize: (object) => ({ ...object }) })).toBe(
    '{"self":"[Circular]"}',
  );
});

describe('keys that print alike', () => {
  const url = (password: string) => `https://ada:${password}@host`;

  test.each<[string, () => unknown, object]>([
    ['a repeated name', () => new URLSearchParams('a=x&b=y&a=z'), { a: 'x', b: 'y', 'a #3': 'z' }],
    [
      'keys of different types',
      () => new Map<unknown, number>().set(1, 1).set('1', 2).set({}, 3).set({}, 4),
      { 1: 1, '1 #2': 2, '{}': 3, '{} #4': 4 },
    ],
    [
      'a numbered key that is taken',
      () => new URLSearchParams('a=x&a+%233=y&a=z'),
      { a: 'x', 'a #3': 'y', 'a #3 #3': 'z' },
    ],
    [
      'a repeated secret',
      () => new URLSearchParams('token=x&token=y'),
      { token: '[REDACTED]', 'token #2': '[REDACTED]' },
    ],
  ])('a record keeps every entry: %s', (_, make, entries) => {
    expect(recorded(make()).entries).toEqual(entries);
  });

  test('a record keeps the properties whose keys redaction made equal', () => {
    const hidden = url('[REDACTED]');
    const value = { id: 0, [url('x')]: 1, [url('y')]: { [url('z')]: 2 } };
    expect(recorded(value)).toEqual({ id: 0, [hidden]: 1, [`${hidden} #3`]: { [hidden]: 2 } });
  });

  test('a record keeps the properties whose keys were cut to the same text', () => {
    const long = 'k'.repeat(3000);
    expect(Object.values(recorded({ [`${long}a`]: 1, [`${long}b`]: 2 }))).toEqual([1, 2]);
  });

  test('a line repeats the key', () => {
    expect(printed(new URLSearchParams('a=x&a=z'))).toBe('URLSearchParams {"a":"x","a":"z"}');
  });
});
