// Serves three requests at once, one of which fails: node shop.cjs LOGGER [CONFIG_AS_JSON]
const { setTimeout: delay } = require('node:timers/promises');
const { JsonFormatter, logObject, setConfig } = require('callscribe');
const { enableContext, scopedLog, withTrace } = require('callscribe/node');

function winstonLogger(...formats) {
  const { createLogger, format, transports } = require('winston');
  return createLogger({
    format: format.combine(...formats.map((name) => format[name]()), format.json()),
    transports: [new transports.Console()],
  });
}

function nestLogger(options) {
  const { ConsoleLogger } = require('@nestjs/common');
  return new ConsoleLogger(options);
}

const LOGGERS = {
  pino: () => require('pino')(),
  'pino, reshaped': () =>
    require('pino')({
      nestedKey: 'payload',
      timestamp: require('pino').stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    }),
  'pino, clashing bindings': () =>
    require('pino')().child({ event: 'sale', call: 'inbound', callId: 'phone-7', args: 'none' }),
  winston: () => winstonLogger(),
  'winston, clashing meta': () =>
    Object.assign(winstonLogger('timestamp'), { defaultMeta: { event: 'sale', callId: 7 } }),
  bunyan: () => require('bunyan').createLogger({ name: 'shop' }),
  nest: () => nestLogger({ json: true }),
  'nest, as text': () => nestLogger({}),
};

const [logger, config = '{}'] = process.argv.slice(2);
const { context = true, ...options } = JSON.parse(config);
setConfig(logger === 'json' ? { formatter: new JsonFormatter() } : { logger: LOGGERS[logger]() });
setConfig(options);
if (context) enableContext();
Error.stackTraceLimit = 0;

class Stock {
  async reserve(item) {
    await delay(2);
    if (item === 'pear') throw new RangeError('no pear left');
    scopedLog.warn('running low', { left: 3 });
    return 3;
  }
}

class Prices {
  async of(item) {
    await delay(10);
    return item.length;
  }

  async tax() {
    await delay(15);
    return 0.2;
  }
}

class Checkout {
  async order(item) {
    await stock.reserve(item);
    const [price] = await Promise.all([prices.of(item), prices.tax()]);
    return { price };
  }
}

const [stock, prices, checkout] = [Stock, Prices, Checkout].map((Type) => logObject(new Type()));

['apple', 'pear', 'crème 🍮'].forEach((item, index) => {
  withTrace({ 'x-request-id': `req-${index + 1}` }, () => checkout.order(item).catch(() => {}));
});
