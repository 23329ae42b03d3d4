import { RELEASED_LOG, scriptLog, shopLog, statsOf, treesOf } from './command';

const served = (id: string, item: string, price: number) => [
  id,
  `┌ Checkout.order(${item})`,
  `│ ┌ Stock.reserve(${item})`,
  '│ │ warn running low {"left":3}',
  '│ └ ✓ Stock.reserve → 3',
  `│ ✓ Prices.of(${item}) → ${price}`,
  '│ ✓ Prices.tax() → 0.2',
  `└ ✓ Checkout.order → {"price":${price}}`,
];
const FAILED = [
  'req-2',
  '┌ Checkout.order(pear)',
  '│ ✗ Stock.reserve(pear) RangeError: no pear left',
  '└ ✗ Checkout.order RangeError: no pear left',
];

function expectShop(log: string) {
  expect(treesOf(log).sort()).toEqual([
    served('req-1', 'apple', 5),
    FAILED,
    served('req-3', 'crème 🍮', 8),
  ]);
  const counts = statsOf(log).map(({ call, count, errors }) => `${call} ${count} ${errors}`);
  expect(counts.sort()).toEqual([
    'Checkout.order 3 1',
    'Prices.of 2 0',
    'Prices.tax 2 0',
    'Stock.reserve 3 1',
  ]);
}

describe.each(['json', 'pino', 'winston', 'bunyan', 'nest'])('%s', (logger) => {
  test('with start records', () => expectShop(shopLog(logger)));
  test('without start records', () => expectShop(shopLog(logger, { include: { start: false } })));
});

test.each(['pino, reshaped', 'pino, clashing bindings', 'winston, clashing meta', 'nest, as text'])(
  '%s',
  (logger) => expectShop(shopLog(logger)),
);

test('a log without timeUs', () => {
  expect(RELEASED_LOG).not.toContain('timeUs');
  expectShop(RELEASED_LOG);
});

test.each(['json', 'pino', 'winston'])(
  "%s: a user's fields do not pass for the record's",
  (logger) => {
    const fields = { _event: 'done', _call: 'x', _callId: 'phone-7', _result: 1, _durationMs: 9 };
    expectShop(shopLog(logger, { fields }));
    expectShop(shopLog(logger, { fields: { event: 'done', call: 'x', callId: 'y', result: 1 } }));
  },
);

test('held records make a whole tree', () => {
  expect(treesOf(shopLog('pino', { hold: true }), '--errors')).toEqual([FAILED]);
});

test('arguments are named where the logger has sorted them', () => {
  const log = scriptLog(`
    const pay = logFunction(function pay(to, amount) {});
    pay('ada', 5);
    const { createLogger, transports } = require('winston');
    setConfig({ logger: createLogger({ transports: [new transports.Console()] }) });
    pay('ada', 5);`);
  expect(treesOf(log)).toEqual([['✓ pay(ada, 5)'], ['✓ pay(amount: 5, to: ada)']]);
});
