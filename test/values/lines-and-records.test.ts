import { logFunction, type IClassLoggerConfig } from 'callscribe';
import fc from 'fast-check';

const RUNS = { seed: 20_262, numRuns: 300 };

class Row {}
class Wrapped {
  constructor(public inner: unknown) {}
  toJSON() {
    return { inner: this.inner };
  }
}
class Client {
  options = { host: 'h'.repeat(600), retry() {} };
}

/** Every leaf and ordinary key is a token that no syntax of either writer resembles. */
const word = fc.nat(999).map((id) => `W${id}_`);
const text = fc.oneof(
  word,
  fc.array(word, { minLength: 5, maxLength: 40 }).map((words) => words.join(' ')),
  fc.tuple(word, word).map(([shown, hidden]) => `${shown} https://ada:${hidden}${hidden}@host`),
  word.map((shown) => `${shown}\n"\u2028${shown}`),
);
// Keys are not integers, which an object would reorder.
const key = fc.oneof(word, word, fc.constantFrom('password', 'apiKey', 'nested', '__proto__'));

const { value } = fc.letrec<{ value: unknown; container: unknown }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    text,
    fc.constantFrom(
      true,
      undefined,
      null,
      NaN,
      7777,
      1019.5,
      -10,
      0.125,
      7777n,
      new Date(0),
      new Client(),
      Buffer.alloc(1),
    ),
    tie('container'),
    tie('container'),
  ),
  container: fc
    .tuple(fc.nat(7), fc.array(fc.tuple(key, tie('value')), { maxLength: 6 }))
    .map(([kind, entries]) => {
      const fields = Object.fromEntries(entries);
      const values = Object.values(fields);
      return [
        () => fields,
        () => values,
        () => new Map(entries),
        () => new Set(values),
        () => Object.setPrototypeOf(fields, Row.prototype),
        () => new Wrapped(fields),
        () => Object.assign(new Error('W0_', { cause: fields }), { stack: 'W1_' }),
        () => Object.assign(fields, { self: fields }),
      ][kind]();
    }),
}));
const args = fc.array(value, { minLength: 1, maxLength: 3 });
const config = fc.record(
  {
    limits: fc.record({
      depth: fc.integer({ min: 0, max: 6 }),
      items: fc.integer({ min: 3, max: 8 }),
      string: fc.integer({ min: 12, max: 120 }),
      total: fc.integer({ min: 1, max: 1500 }),
    }),
    redact: fc.constantFrom(false, { paths: ['nested.*'] }, { args: [1] }),
    passive: fc.boolean(),
  },
  { requiredKeys: [] },
);

function logBothWays(values: unknown[], config: IClassLoggerConfig) {
  let line = '';
  let data: unknown;
  const outputs: IClassLoggerConfig[] = [
    { log: (text) => void (line = text) },
    { sink: (record) => void (data = record.args) },
  ];
  for (const output of outputs) {
    const options = { ...config, ...output, include: { done: false } };
    logFunction((..._all: unknown[]) => {}, options)(...values);
  }
  return { line, data };
}

const TOKEN =
  /W\d*_?|7777|\[REDACTED\]|\[\.\.\. \d+ more \w+\]|\[(Circular|Client|Buffer length 1)\]/g;
/** A record has no room for most class names. */
const tokensOf = (output: string) => output.replaceAll('Wrapped ', '').match(TOKEN) ?? [];

test('a line and a record show, hide and cut the same things', () => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(args, config, (values, config) => {
      const { line, data } = logBothWays(values, config);
      expect(tokensOf(JSON.stringify(data))).toEqual(tokensOf(line));
      for (const token of tokensOf(line)) seen.add(token.replace(/\d+/, 'n'));
    }),
    RUNS,
  );
  const cuts = ['items', 'keys', 'characters'].map((noun) => `[... n more ${noun}]`);
  expect([...seen]).toEqual(
    expect.arrayContaining(['Wn_', '[REDACTED]', '[Circular]', '[Client]', ...cuts]),
  );
});

function objectsIn(root: unknown): Set<unknown> {
  const found = new Set([root]);
  for (const object of found as Set<any>) {
    const held = object.values?.call ? [...object.values()] : Object.values(object);
    for (const item of [...held, object.cause])
      if (item && typeof item === 'object') found.add(item);
  }
  return found;
}

test('a record holds plain data, and shares no object with the arguments', () => {
  fc.assert(
    fc.property(args, config, (values, config) => {
      const { data } = logBothWays(values, config);
      expect(data).toEqual(JSON.parse(JSON.stringify(data)));
      const given = objectsIn(values);
      for (const object of objectsIn(data)) {
        expect([Object.prototype, Array.prototype]).toContain(Object.getPrototypeOf(object));
        expect(Object.values(object as object)).not.toContain(undefined);
        expect(given.has(object)).toBe(false);
      }
    }),
    RUNS,
  );
});
