import { CLASS_LOGGER_METADATA_KEY, Log, resetConfig, setConfig } from 'callscribe';
import { ifProxy, LogClass, proxyTest } from '../support/attach';
import { errorLines, heads, lines, pair, thrownBy, withStack } from '../support/capture';

class StockError extends Error {
  code = 'E1';
}
const refund = Symbol('refund');

@LogClass()
class Cart {
  constructor(public owner: number) {}
  @Log() add(item: string, count: number, options?: object) {
    return count + 1;
  }
  @Log() take(item: string) {
    throw withStack(new StockError('none left'));
  }
  @Log() async pay(amount: number) {
    return 'paid';
  }
  @Log() async decline() {
    throw 'no funds';
  }
  @Log() fill(items: string[]) {
    items.push('pear');
  }
  @Log() [refund]() {
    return null;
  }
  @Log() get total() {
    return 5;
  }
  @Log() clear = () => true;
  @Log() static create() {
    return 1;
  }
  @Log() static parse = (text: string) => text.length;
  unmarked() {}
}

let cart: Cart;
beforeEach(() => {
  cart = new Cart(7);
  lines.length = 0;
});

test('construction', () => {
  new Cart(7);
  expect(lines).toEqual(ifProxy('Cart.construct. Args: [7].'));
});

test.each<[string, () => unknown, string, string, string]>([
  ['method', () => cart.add('apple', 2, { gift: true }), 'add', 'apple, 2, {"gift":true}', '3'],
  ['async method', () => cart.pay(4), 'pay', '4', 'paid'],
  ['symbol key', () => cart[refund](), 'Symbol(refund)', '', 'null'],
  ['getter', () => cart.total, 'total', '', '5'],
  ['field', () => cart.clear(), 'clear', '', 'true'],
  ['detached field', () => cart.clear.call(undefined), 'clear', '', 'true'],
  ['detached method', () => cart.add.call(undefined, 'a', 1), 'add', 'a, 1', '2'],
  ['static method', () => Cart.create(), 'create', '', '1'],
  ['static field', () => Cart.parse('ab'), 'parse', 'ab', '2'],
])('%s', async (_kind, call, name, args, result) => {
  await call();
  expect(lines).toEqual([
    `Cart.${name}. Args: [${args}].`,
    `Cart.${name} -> done. Args: [${args}]. Res: ${result}.`,
  ]);
  expect(errorLines).toEqual([]);
});

test('errors go to logError', async () => {
  thrownBy(() => cart.take('pear'));
  await expect(cart.decline()).rejects.toBe('no funds');
  expect(errorLines).toEqual([
    'Cart.take -> error. Args: [pear]. Res: StockError {"code":"E1","message":"none left","name":"Error","stack":"s"}.',
    'Cart.decline -> error. Args: []. Res: no funds.',
  ]);
});

test('the end line shows the arguments as they are by then', () => {
  cart.fill([]);
  expect(lines).toEqual([
    'Cart.fill. Args: [[]].',
    'Cart.fill -> done. Args: [[pear]]. Res: undefined.',
  ]);
});

test('the instance, or N/A', () => {
  setConfig({ include: { classInstance: true } });
  new Cart(7).clear();
  Cart.create();
  expect(lines).toEqual([
    ...ifProxy('Cart.construct. Args: [7]. Class instance: N/A.'),
    'Cart.clear. Args: []. Class instance: Cart {"owner":7}.',
    'Cart.clear -> done. Args: []. Class instance: Cart {"owner":7}. Res: true.',
    'Cart.create. Args: []. Class instance: N/A.',
    'Cart.create -> done. Args: []. Class instance: N/A. Res: 1.',
  ]);
});

test('each piece can be left out, per line', () => {
  setConfig({
    include: {
      args: { start: false, end: true },
      classInstance: { start: true, end: false },
      result: false,
      construct: false,
    },
  });
  new Cart(1).add('a', 1);
  expect(lines).toEqual([
    'Cart.add. Class instance: Cart {"owner":1}.',
    'Cart.add -> done. Args: [a, 1].',
  ]);
});

test('unmarked members, and marks without @LogClass, log nothing', () => {
  class Plain {
    @Log() run() {}
    @Log() field = () => {};
  }
  cart.unmarked();
  new Plain().run();
  new Plain().field();
  expect(lines).toEqual([]);
});

test('the console is looked up at each call, and gets one argument', () => {
  resetConfig();
  const log = jest.spyOn(console, 'log').mockImplementation();
  const error = jest.spyOn(console, 'error').mockImplementation();
  thrownBy(() => cart.take('%s'));
  expect(log.mock.calls).toEqual([['Cart.take. Args: [%s].']]);
  expect(error.mock.calls).toEqual([[expect.stringContaining('Cart.take -> error')]]);
});

test('the given config is stored as metadata', () => {
  const [classConfig, methodConfig] = [{ sample: 1 }, { enabled: true }];
  @LogClass(classConfig)
  class Stored {
    @Log(methodConfig) configured() {}
    @Log() bare() {}
    @Log() static shared() {}
  }
  const read = (target: object, key?: string) =>
    Reflect.getMetadata(CLASS_LOGGER_METADATA_KEY, target, key!);
  expect(read(Stored)).toBe(classConfig);
  expect(read(Stored.prototype)).toBe(classConfig);
  expect(read(Stored.prototype, 'configured')).toBe(methodConfig);
  expect([read(Stored.prototype, 'bare'), read(Stored, 'shared')]).toEqual([{}, {}]);
});

proxyTest('plain JavaScript: marks by call or by metadata, before or after LogClass', () => {
  class Plain {
    first() {}
    second() {}
    third() {}
  }
  const before = Object.getOwnPropertyDescriptors(Plain.prototype);
  Log()(Plain.prototype, 'first');
  Reflect.defineMetadata(CLASS_LOGGER_METADATA_KEY, {}, Plain.prototype, 'second');
  const Logged = LogClass({ include: { construct: false } })(Plain);
  Log()(Logged.prototype, 'third');
  for (const instance of [new Logged(), new Plain()]) {
    instance.first();
    instance.second();
    instance.third();
  }
  expect(heads()).toEqual(['first', 'second', 'third'].flatMap((key) => pair(`Plain.${key}`)));
  expect(Object.getOwnPropertyDescriptors(Plain.prototype)).toEqual(before);
  expect(Reflect.getMetadata(CLASS_LOGGER_METADATA_KEY, Plain)).toBeUndefined();
});
