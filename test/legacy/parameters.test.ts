import { Log, LogClass, LogMethod, LogParam, setConfig } from 'callscribe';
import { captureRecords, lines } from '../support/capture';
import { Retry } from '../support/decorators';

beforeEach(() => setConfig({ include: { done: false } }));

const order = {
  id: 7,
  user: { name: 'ada', password: 'pw', photo: 'bytes' },
  items: [
    { sku: 'a', price: 1 },
    { sku: 'b', price: 2 },
  ],
};

@LogClass()
class Shop {
  constructor(@LogParam({ redact: true }) licence?: string) {}
  @Log() hide(
    @LogParam({ redact: true }) code: string,
    @LogParam({ redact: false }) token: string,
  ) {}
  @Log() rename(@LogParam({ name: 'count' }) a: number, @LogParam({ name: 'apiKey' }) b: string) {}
  @Log() pick(@LogParam({ pick: ['id', 'user.password', 'items.*.sku', 'no.such'] }) value: any) {}
  @LogMethod() omit(@LogParam({ omit: ['user.photo', 'items.*.price'] }) value: any) {}
  @Log() @Retry(1) login(user: string, password: string) {}
}

test.each<[keyof Shop, unknown[], string]>([
  ['hide', ['c', 't'], '[REDACTED], t'],
  ['rename', [1, 'k'], '1, [REDACTED]'],
  ['pick', [order], '{"id":7,"user":{"password":"[REDACTED]"},"items":[{"sku":"a"},{"sku":"b"}]}'],
  ['pick', [null], 'null'],
  [
    'omit',
    [order],
    '{"id":7,"user":{"name":"ada","password":"[REDACTED]"},"items":[{"sku":"a"},{"sku":"b"}]}',
  ],
  ['login', ['ada', 'pw'], 'ada, [REDACTED]'],
])('%s', (key, args, expected) => {
  (new Shop('L')[key] as any)(...args);
  expect(lines).toEqual([
    'Shop.construct. Args: [[REDACTED]].',
    `Shop.${key}. Args: [${expected}].`,
  ]);
});

test('records use the given names', () => {
  const records = captureRecords();
  new Shop().rename(1, 'k');
  expect(records[1].args).toEqual({ count: 1, apiKey: '[REDACTED]' });
});

test('subclasses inherit what was said of parameters', () => {
  class Branch extends Shop {
    override hide(other: string, token: string) {}
  }
  new Branch('L').hide('c', 't');
  expect(lines).toEqual([
    'Branch.construct. Args: [[REDACTED]].',
    'Branch.hide. Args: [[REDACTED], t].',
  ]);
});

test("a constructor of its own does not take its parent's parameter options", () => {
  @LogClass()
  class Outlet extends Shop {
    constructor(town: string) {
      super();
    }
  }
  new Outlet('Leeds');
  expect(lines).toEqual(['Outlet.construct. Args: [Leeds].']);
});

test('misuse is refused', () => {
  expect(() => LogParam({ pick: 'id' as any })).toThrow(/"pick" must be an array of dotted paths/);
  expect(() => (LogParam() as any)(Shop.prototype, 'hide', {})).toThrow(/goes on a parameter/);
  expect(() => (Log() as any)(Shop.prototype, 'hide', 0)).toThrow(/Use @LogParam/);
});
