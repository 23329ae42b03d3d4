import { List, Map as ImmutableMap, Range, Record, Repeat, Seq } from 'immutable';
import { printed, recorded } from '../support/capture';

const step = jest.fn((value: number) => value);
beforeEach(() => step.mockClear());

// Finite, so that a failure does not take the process with it.
function* items() {
  for (let index = 0; index < 1000; index++) yield step(index);
}
class Generated {
  [Symbol.iterator]() {
    return items();
  }
  toJSON() {
    return [...this];
  }
}
class Bag {
  constructor(public contents: number[]) {}
  [Symbol.iterator]() {
    return this.contents.values();
  }
  toJSON() {
    return this.contents.map(step);
  }
}

test.each<[string, string, () => object]>([
  ['a filtered Seq', '[IndexedCollection]', () => Seq([1, 2]).filter(step)],
  ['a mapped Seq', '[IndexedCollection size 2]', () => Seq([1, 2]).map(step)],
  ['a Seq of lazy parts', '[ConcatSeq size 2]', () => Seq([1]).concat(Seq([2]).map(step))],
  ['a Seq of an iterable', '[CollectionSeq]', () => Seq({ [Symbol.iterator]: items })],
  ['an endless Range', '[Range]', () => Range(0, Infinity)],
  ['an endless Repeat', '[Repeat]', () => Repeat(1)],
  ['a class of unknown size', '[Generated]', () => new Generated()],
  ['a literal', '[Object]', () => ({ [Symbol.iterator]: items, toJSON: () => [...items()] })],
])('%s prints as %s, and is not run', (_, summary, make) => {
  expect(printed(make())).toBe(summary);
  expect(recorded(make())).toBe(summary);
  expect(printed(ImmutableMap({ inner: make() }))).toBe(`Map {"inner":"${summary}"}`);
  expect(recorded({ inner: [make()] })).toEqual({ inner: [summary] });
  expect(step).not.toHaveBeenCalled();
});

test.each<[string, object, () => any]>([
  [
    'Range [0,1,"[... 999999998 more items]"]',
    { type: 'Range', values: [0, 1, '[... 999999998 more items]'] },
    () => Range(0, 1e9),
  ],
  [
    'Bag [1,2,"[... 1 more item]"]',
    { type: 'Bag', values: [1, 2, '[... 1 more item]'] },
    () => new Bag([1, 2, 3]),
  ],
  [
    'Map {"a":1,"pwd":"[REDACTED]","...":"[... 1 more key]"}',
    { type: 'Map', entries: { a: 1, pwd: '[REDACTED]', '...': '[... 1 more key]' } },
    () => ImmutableMap({ a: 1, pwd: 'x', c: 3 }),
  ],
])('an oversized collection shows its first items, without toJSON: %s', (text, data, make) => {
  const collection = make();
  const toJSON = jest.spyOn(Object.getPrototypeOf(collection), 'toJSON').mockReturnValue([]);
  expect(printed(collection, { limits: { items: 2 } })).toBe(text);
  expect(recorded(collection, { limits: { items: 2 } })).toEqual(data);
  expect(toJSON).not.toHaveBeenCalled();
});

test.each<[string, object, () => object]>([
  ['List [1,2]', [1, 2], () => List([1, 2])],
  ['Map {"a":List [1]}', { a: [1] }, () => ImmutableMap({ a: List([1]) })],
  ['Record {"a":1}', { a: 1 }, () => Record({ a: 1 })()],
  ['Bag [1,2]', [1, 2], () => new Bag([1, 2])],
])('a small stored collection prints whole: %s', (text, data, make) => {
  expect(printed(make())).toBe(text);
  expect(recorded(make())).toEqual(data);
});

test('an iterable whose toJSON only returns its fields shows them, within the limits', () => {
  class Cart {
    #items = [1, 2, 3];
    [Symbol.iterator]() {
      return this.#items.values();
    }
    toJSON() {
      return this.#items;
    }
  }
  expect(printed(new Cart(), { limits: { items: 2 } })).toBe('Cart [1,2,"[... 1 more item]"]');
});
