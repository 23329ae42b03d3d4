import { logFunction, type LimitOptions } from 'callscribe';
import { lines, printed, recorded } from '../support/capture';
import { runScript } from '../support/processes';

const nest = (levels: number): unknown => (levels === 0 ? 1 : { a: nest(levels - 1) });

test.each<[LimitOptions, unknown, string]>([
  [
    { depth: 1 },
    { a: { b: 1, c: 2 }, d: [1] },
    '{"a":{"...":"[... 2 more keys]"},"d":["[... 1 more item]"]}',
  ],
  [{ items: 2 }, [1, 2, 3, 4], '[1, 2, [... 2 more items]]'],
  [{ items: 1 }, { a: 'x', b: 2 }, '{"a":"x","...":"[... 1 more key]"}'],
  [{ items: 1 }, new Set([1, 2, 3]), 'Set [1,"[... 2 more items]"]'],
  [
    { items: 1 },
    new Map([
      [1, 1],
      [2, 2],
    ]),
    'Map {"1":1,"...":"[... 1 more key]"}',
  ],
  [{ string: 3 }, 'abcdef', 'abc[... 3 more characters]'],
  [{ string: 3 }, 'ab😀c', 'ab[... 3 more characters]'],
  [{ string: 3 }, 'abc', 'abc'],
  [{ total: 12 }, [111, 222, 333, 444], '[111, 222, [... 2 more items]]'],
])('%j cuts %p', (limits, value, expected) => {
  expect(printed(value, { limits })).toBe(expected);
});

test('the defaults', () => {
  expect(printed(nest(8))).toBe(JSON.stringify(nest(8)));
  expect(printed(nest(9))).toContain('[... 1 more key]');
  expect(printed(Array(101).fill(0))).toContain('0, [... 1 more item]');
  expect(printed('x'.repeat(2049))).toBe(`${'x'.repeat(2048)}[... 1 more character]`);
  const { length } = printed(Array(100).fill('x'.repeat(1000)));
  expect(length).toBeGreaterThan(16000);
  expect(length).toBeLessThan(16384 + 100);
});

test('Infinity lifts a limit', () => {
  const limits = { depth: Infinity, items: Infinity, string: Infinity, total: Infinity };
  const value = { deep: nest(200), wide: Array(500).fill(1), long: 'x'.repeat(50_000) };
  expect(printed(value, { limits })).toBe(JSON.stringify(value));
  let chain = {};
  for (let level = 0; level < 100_000; level++) chain = { chain };
  expect(printed(chain, { limits })).toContain('[Unreadable]');
});

test('a stack answers to total alone', () => {
  const error = Object.assign(new Error('m'), { stack: 's'.repeat(5000) });
  expect(recorded(error).stack).toHaveLength(5000);
  expect(recorded(error, { limits: { total: 1000 } }).stack.length).toBeLessThan(1000);
});

test('escapes count towards the total', () => {
  expect(printed('\0'.repeat(2000), { limits: { total: 500 } }).length).toBeLessThan(550);
});

test('the arguments share one total, and the result has its own', () => {
  const text = 'x'.repeat(90);
  logFunction((...parts: string[]) => parts[0], { limits: { total: 100 } })(text, text, text);
  expect(lines[1]).toMatch(
    /Args: \[(x{40}\[\.\.\. 50 more characters\](, )?){3}\]\. Res: x{90}\.$/,
  );
});

test('a million rows cost a hundred reads', () => {
  let reads = 0;
  const row = {
    get id() {
      return ++reads;
    },
  };
  expect(printed(Array(1e6).fill(row))).toMatch(/\{"id":100\}, \[\.\.\. 999900 more items\]\]$/);
  expect(reads).toBe(100);
});

test('a graph of shared nodes does not blow up', () => {
  let graph: unknown = [];
  for (let level = 0; level < 50; level++) graph = Array(100).fill(graph);
  expect(printed(graph).length).toBeLessThan(17_000);
  expect(JSON.stringify(recorded({ graph })).length).toBeLessThan(17_000);
});

test('the keys of a shared wide object are listed for its first appearance only', () => {
  const ownKeys = jest.fn(Reflect.ownKeys);
  const wide = new Proxy({ a: 1, b: 2, c: 3, d: 4 }, { ownKeys });
  const once = printed(wide, { limits: { items: 3 } });
  const listings = ownKeys.mock.calls.length;
  expect(printed([wide, wide, wide], { limits: { items: 3 } })).toBe(`[${once}, ${once}, ${once}]`);
  expect(ownKeys).toHaveBeenCalledTimes(2 * listings);
});

test('a wide object prints the same at each appearance', () => {
  const wide = { name: 'password', value: 'pw', run() {}, more: 1 };
  const once = '{"name":"password","value":"[REDACTED]","...":"[... 1 more key]"}';
  expect(printed([wide, wide], { limits: { items: 3 } })).toBe(`[${once}, ${once}]`);
});

test('keys from user data do not pile up in memory, and no argument is kept', () => {
  const { stdout } = runScript(
    `const run = require('callscribe').logFunction((value, password) => {}, { log() {} });
    const heapAfter = (from, to) => {
      for (let index = from; index < to; index++) run({ ['key' + index]: 1 });
      gc();
      return process.memoryUsage().heapUsed;
    };
    const before = heapAfter(0, 10000);
    const growth = heapAfter(10000, 110000) - before;
    const last = new WeakRef({});
    run(last.deref(), last.deref());
    setTimeout(() => { gc(); console.log(growth < 3e6, last.deref()); });`,
    ['--expose-gc'],
  );
  expect(stdout).toBe('true undefined\n');
});
