// A scenario gets `logged`, which returns a fresh logged class, and returns one operation.
const { copyIntoBuffer } = require('./sink.cjs');

const PEERS = ['class-logger', 'logger-decorator', '@avanzu/decorators', 'aspect-decorator'];
const WRITERS = ['callscribe', 'hand-written', ...PEERS];

function createCart() {
  return class Cart {
    constructor(owner) {
      this.owner = owner;
      this.total = 0;
    }
    add(price, count) {
      return price * count;
    }
    async addLater(price, count) {
      return price * count;
    }
    place(order) {
      return order.id;
    }
    placeAll(orders) {
      return orders.length;
    }
    unlogged(price, count) {
      return (this.total = (this.total + price * count) & 0xffff);
    }
  };
}

function createOrder(id) {
  return {
    id,
    status: 'open',
    customer: { id: 42, name: 'Ada Byron', email: 'ada@example.com' },
    items: [
      { sku: 'A-100', count: 2, price: 9.99 },
      { sku: 'B-200', count: 1, price: 24.5 },
      { sku: 'C-300', count: 12, price: 0.75 },
    ],
  };
}

function numbers(logged) {
  const cart = new (logged())(7);
  return (index) => cart.add(index, 2);
}

function oneOrder(logged) {
  const cart = new (logged())(7);
  // Distinct objects, so that nothing can be remembered by identity.
  const orders = Array.from({ length: 64 }, (_, index) => createOrder(1000 + index));
  return (index) => cart.place(orders[index & 63]);
}

function manyOrders(count) {
  return (logged) => {
    const cart = new (logged())(7);
    const orders = Array.from({ length: count }, (_, index) => createOrder(1000 + index));
    return () => cart.placeAll(orders);
  };
}

const scenarios = {
  off: {
    title: '`enabled: false`',
    contenders: ['callscribe', 'undecorated', 'class-logger'],
    options: { isOff: true },
    lines: 0,
    setUp: numbers,
    target: { times: 40 },
  },
  unlogged: {
    title: 'Unlogged method of a logged class',
    contenders: ['callscribe', 'undecorated', ...PEERS],
    lines: 0,
    setUp(logged) {
      const cart = new (logged())(7);
      return (index) => cart.unlogged(index, 2);
    },
    target: { within: 1.5, of: 'undecorated' },
  },
  numbers: { title: 'Two lines, numbers', setUp: numbers, target: { times: 3 } },
  order: { title: 'Two lines, one order', setUp: oneOrder, target: { times: 1.5 } },
  async: {
    title: 'Two lines, async',
    isAsync: true,
    setUp(logged) {
      const cart = new (logged())(7);
      return (index) => cart.addLater(index, 2);
    },
    target: { times: 2.5 },
  },
  orders10k: { title: '10,000 orders', setUp: manyOrders(1e4), target: { times: 100 } },
  orders100k: {
    title: '100,000 orders',
    contenders: ['callscribe', 'hand-written', 'class-logger'],
    setUp: manyOrders(1e5),
    // The two rows do the same work, so the allowance is for noise.
    target: { within: 1.1, ofScenario: 'orders10k' },
  },
  construction: {
    title: 'Construction, without its line',
    contenders: ['callscribe', 'undecorated', ...PEERS],
    lines: 0,
    setUp(logged) {
      const Cart = logged();
      return (index) => new Cart(index);
    },
    target: { times: 20 },
  },
  classes: {
    title: 'Two lines, 50 classes in turn',
    setUp(logged) {
      const carts = Array.from({ length: 50 }, () => new (logged())(7));
      return (index) => carts[index % 50].add(index, 2);
    },
  },
  buffer: {
    title: 'Two lines, numbers, copied into a Buffer',
    setUp(logged) {
      copyIntoBuffer();
      return numbers(logged);
    },
  },
  pattern: {
    title: 'Two lines, one order, a `redact.values` pattern',
    contenders: ['callscribe'],
    options: { redact: { values: [/DE\d{20}/] } },
    setUp: oneOrder,
  },
  url: {
    title: 'Two lines, a URL with a query',
    contenders: ['callscribe', 'hand-written', 'class-logger'],
    setUp(logged) {
      const cart = new (logged())(7);
      return (index) => cart.placeAll(`https://example.com/orders?page=${index}&sort=name`);
    },
  },
  pino: {
    title: 'Two pino records, one order',
    contenders: ['callscribe', 'hand-written'],
    options: { pinoLevel: 'info' },
    setUp: oneOrder,
  },
  pinoOff: {
    title: 'pino with its level off',
    contenders: ['callscribe', 'hand-written'],
    options: { pinoLevel: 'warn' },
    lines: 0,
    setUp: oneOrder,
  },
  context: {
    title: 'Two lines, numbers, context on',
    contenders: ['callscribe'],
    options: { hasContext: true },
    setUp: numbers,
  },
};
scenarios.asyncContext = {
  ...scenarios.context,
  title: 'Two lines, async, context on',
  isAsync: true,
  setUp: scenarios.async.setUp,
};

for (const [name, scenario] of Object.entries(scenarios)) {
  scenarios[name] = { contenders: WRITERS, options: {}, lines: 2, ...scenario };
}

const LOGGED_KEYS = ['add', 'addLater', 'place', 'placeAll'];

function createOperation(scenario, contender) {
  return scenario.setUp(() => contender(createCart(), LOGGED_KEYS, scenario.options));
}

module.exports = { scenarios, createOperation, PEERS };
