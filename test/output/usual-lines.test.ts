import {
  ClassLoggerFormatterService,
  logFunction,
  setConfig,
  type IClassLoggerConfig,
} from 'callscribe';
import { withContext } from 'callscribe/node';
import fc from 'fast-check';
import { lines } from '../support/capture';

const value = fc.oneof(
  fc.integer(),
  fc.double(),
  fc.integer({ min: 0, max: 1e6 }).map((cents) => cents / 100),
  fc.constantFrom(undefined, null, true, false, -0, 7n, '', 'JWT_SECRET', 'correct-horse'),
  fc.constantFrom({ password: 'correct-horse' }, [1, 2], new Map([['a', 1]]), Symbol('s')),
  fc.string(),
);

const members = [
  function add(this: unknown, _first: unknown, _second: unknown) {},
  function login(this: unknown, _user: unknown, _password: unknown) {},
  function get(this: unknown, _key: unknown) {},
  function token(this: unknown) {},
  function sum(this: unknown, ..._parts: unknown[]) {},
];

const configs: IClassLoggerConfig[] = [
  {},
  { name: 'a\nlabel' },
  { include: { args: false } },
  { include: { args: { start: true, end: false } } },
  { include: { result: false } },
  { include: { start: false } },
  { include: { classInstance: true } },
  { limits: { items: 1 } },
  { limits: { total: 5 } },
  { redact: false },
  { redact: { args: [1] } },
  { redact: { paths: ['_first'], values: [/\d\d/] } },
  { fields: { team: 'shop' } },
  { mapArgs: (first) => [first] },
  { mapResult: () => 'mapped' },
  { serialize: () => 'serialized' },
];

test('the default lines are those of the formatter that users subclass', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...members),
      fc.constantFrom(...configs),
      fc.array(value, { maxLength: 10 }),
      value,
      fc.boolean(),
      (member, config, args, result, hasContext) => {
        const [usual, subclassed] = [undefined, new ClassLoggerFormatterService()].map(
          (formatter) => {
            const returning = new Proxy(member, { apply: () => result });
            const logged: any = logFunction(member, { ...config, formatter });
            const other: any = logFunction(returning, { ...config, formatter });
            const run = () => [logged(...args), other(...args)];
            if (hasContext) withContext({ user: 7 }, run);
            else run();
            return lines.splice(0);
          },
        );
        expect(usual.length).toBeGreaterThan(1);
        expect(usual).toEqual(subclassed);
      },
    ),
    { seed: 20262, numRuns: 1500 },
  );
});

test('an end line shows an object argument as it is by then', () => {
  setConfig({ include: { result: false } });
  logFunction(function fill(list: number[], item: number) {
    list.push(item);
  })([], 1);
  expect(lines).toEqual(['fill. Args: [[], 1].', 'fill -> done. Args: [[1], 1].']);
});
