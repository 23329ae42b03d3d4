import { ClassLoggerFormatterService, JsonFormatter, Log, LogClass, setConfig } from 'callscribe';
import {
  captureRecords,
  failures,
  fakeClock,
  lines,
  thrownBy,
  withStack,
} from '../support/capture';

class Item {
  sku = 'a';
}

@LogClass({ include: { construct: false } })
class Cart {
  owner = 7;
  @Log() add(item: unknown, count?: unknown): unknown {
    return 3;
  }
  @Log() login(user: string, password: string) {}
  @Log() fail() {
    throw withStack(new Error('m'));
  }
  @Log() static create() {}
}

/** A subclass whose one override puts angle brackets round what the service returns. */
function bracketing(method: string) {
  class Subclass extends ClassLoggerFormatterService {}
  const original = (Subclass.prototype as any)[method];
  (Subclass.prototype as any)[method] = function (...args: unknown[]) {
    return `<${original.apply(this, args)}>`;
  };
  return new Subclass();
}

test.each([
  ['base', '<Cart.add> -> done. Args: [1]. Class instance: Cart {"owner":7}. Res: 3.'],
  ['operation', 'Cart.add< -> done>. Args: [1]. Class instance: Cart {"owner":7}. Res: 3.'],
  ['args', 'Cart.add -> done<. Args: [1]>. Class instance: Cart {"owner":7}. Res: 3.'],
  ['classInstance', 'Cart.add -> done. Args: [1]<. Class instance: Cart {"owner":7}>. Res: 3.'],
  ['result', 'Cart.add -> done. Args: [1]. Class instance: Cart {"owner":7}<. Res: 3>.'],
  ['final', 'Cart.add -> done. Args: [1]. Class instance: Cart {"owner":7}. Res: 3<.>'],
  ['valueToString', 'Cart.add -> done. Args: <[<1>]>. Class instance: Cart {"owner":7}. Res: <3>.'],
  [
    'complexObjectToString',
    'Cart.add -> done. Args: [1]. Class instance: <Cart {"owner":7}>. Res: 3.',
  ],
])('overriding %s', (method, expected) => {
  setConfig({ formatter: bracketing(method), include: { classInstance: true } });
  new Cart().add(1);
  expect(lines[1]).toBe(expected);
});

test('errorToString and complexObjectToString apply at any depth', () => {
  class Brief extends ClassLoggerFormatterService {
    protected errorToString(error: Error) {
      return `!${error.message}`;
    }
    protected complexObjectToString(object: Item) {
      return `#${object.sku}`;
    }
  }
  setConfig({ formatter: new Brief(), include: { start: false } });
  thrownBy(() => new Cart().fail());
  new Cart().add({ item: new Item(), error: new Error('e') });
  expect(lines).toEqual([
    'Cart.fail -> error. Args: []. Res: !m.',
    'Cart.add -> done. Args: [{"item":#a,"error":!e}]. Res: 3.',
  ]);
});

test('isPlainObjectOrArray, includeComplex and the placeholders', () => {
  class Custom extends ClassLoggerFormatterService {
    protected readonly placeholderNotAvailable = 'none';
    protected readonly placeholderUndefined = 'nothing';
    protected isPlainObjectOrArray() {
      return true;
    }
    protected includeComplex(_option: unknown, line: 'start' | 'end') {
      return line === 'start';
    }
  }
  setConfig({ formatter: new Custom() });
  new Cart().add(new Item(), undefined);
  Cart.create();
  expect(lines).toEqual([
    'Cart.add. Args: [{"sku":"a"}, nothing]. Class instance: {"owner":7}.',
    'Cart.add -> done. Res: 3.',
    'Cart.create. Args: []. Class instance: none.',
    'Cart.create -> done. Res: nothing.',
  ]);
});

test.each<[string, object]>([
  [
    'the whole list',
    {
      args(this: any, data: any) {
        return this.valueToString(data.args);
      },
    },
  ],
  [
    'one by one',
    {
      args(this: any, data: any) {
        return data.args.map((value: unknown) => this.valueToString(value)).join();
      },
    },
  ],
  [
    'a changed list',
    {
      args(this: any, data: any) {
        return (ClassLoggerFormatterService.prototype as any).args.call(this, {
          ...data,
          args: [...data.args].reverse(),
        });
      },
    },
  ],
  ['its own valueToString', { valueToString: (value: unknown) => JSON.stringify(value) }],
])('a subclass that prints %s keeps redaction', (_, overrides) => {
  setConfig({ formatter: Object.assign(new ClassLoggerFormatterService(), overrides) });
  new Cart().login('ada', 'hunter2');
  expect(lines[0]).toContain('[REDACTED]');
  expect(lines.join()).not.toContain('hunter2');
});

test('a subclass that rebuilds the argument list keeps redaction by path', () => {
  class Shortened extends ClassLoggerFormatterService {
    protected valueToString(value: unknown) {
      return super.valueToString(Array.isArray(value) ? value.slice(0, 5) : value);
    }
  }
  setConfig({ formatter: new Shortened(), redact: { paths: ['item.iban', 'pin'] } });
  new Cart().add({ iban: 1, pin: 2 });
  expect(lines[0]).toBe('Cart.add. Args: [{"iban":"[REDACTED]","pin":"[REDACTED]"}].');
});

test('a subclass keeps the limits, and its faults are reported', () => {
  setConfig({ formatter: bracketing('valueToString'), limits: { items: 1, string: 2 } });
  new Cart().add(['abc', 'd']);
  expect(lines[0]).toBe('Cart.add. Args: <[<[<ab[... 1 more character]>, [... 1 more item]]>]>.');
  const broken = Object.assign(new ClassLoggerFormatterService(), { complexObjectToString: null });
  setConfig({ formatter: broken });
  new Cart().add(new Item());
  expect(failures.splice(0)).toHaveLength(2);
});

test('a hand-written formatter gets the real values', () => {
  const formatter = { start: jest.fn(() => 'start'), end: jest.fn(() => 'end') };
  setConfig({ formatter });
  const cart = new Cart();
  cart.login('ada', 'pw');
  const data = {
    args: ['ada', 'pw'],
    className: 'Cart',
    propertyName: 'login',
    classInstance: cart,
  };
  expect(formatter.start.mock.calls).toMatchObject([[{ ...data, include: { args: true } }]]);
  expect(formatter.end.mock.calls).toMatchObject([[{ ...data, error: false, result: undefined }]]);
  expect(lines).toEqual(['start', 'end']);
});

test("formatters work when given only class-logger's fields", () => {
  const include = { args: true, classInstance: true, result: true, construct: true };
  const data = { args: [{ token: 't' }], className: 'A', propertyName: 'm', include };
  const service = new ClassLoggerFormatterService();
  expect(service.start(data)).toBe('A.m. Args: [{"token":"[REDACTED]"}]. Class instance: N/A.');
  expect(service.end({ ...data, args: [], error: true, result: 1 })).toBe(
    'A.m -> error. Args: []. Class instance: N/A. Res: 1.',
  );
  expect(JSON.parse(new JsonFormatter().start(data))).toMatchObject({
    event: 'start',
    args: { arg0: { token: '[REDACTED]' } },
  });
});

describe('records', () => {
  const common = { level: 'info', time: 1000, call: 'Cart.add', className: 'Cart', method: 'add' };
  const args = { item: 'apple', count: 2 };
  beforeEach(() => {
    fakeClock();
    jest.spyOn(Date, 'now').mockReturnValue(1000);
  });

  test('their keys', () => {
    const records = captureRecords();
    new Cart().add('apple', 2);
    thrownBy(() => new Cart().fail());
    new (LogClass({ include: { construct: true } })(Item))();
    expect(records.slice(0, 2)).toStrictEqual([
      { event: 'start', ...common, args },
      { event: 'done', ...common, args, result: 3, durationMs: 0 },
    ]);
    expect(records[3]).toMatchObject({ event: 'error', level: 'error', error: { message: 'm' } });
    expect(records[3]).not.toHaveProperty('result');
    expect(records[4]).toMatchObject({ event: 'construct', call: 'Item.construct' });
  });

  test('they follow include, and are safe to keep', () => {
    const records = captureRecords();
    setConfig({ include: { args: { end: false }, result: false, classInstance: true } });
    const item = { tags: ['a'] };
    new Cart().add(item);
    item.tags.push('later');
    expect(records[0].args).toEqual({ item: { tags: ['a'] } });
    expect(records[1]).toEqual({ event: 'done', ...common, instance: { owner: 7 }, durationMs: 0 });
  });

  test('JsonFormatter writes the same record on one line', () => {
    setConfig({ formatter: new JsonFormatter(), fields: { app: 'shop' } });
    const call = () => new Cart().add({ id: 1n, password: 'pw' }, 'a\n\u2028');
    call();
    const records = captureRecords();
    call();
    expect(lines.map((line) => JSON.parse(line))).toEqual(records);
    expect(lines.join()).not.toMatch(/[\n\u2028]|pw/);
  });
});
