import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { ConsoleLogger, Logger } from '@nestjs/common';
import { Log, LogClass, logFunction, setConfig } from 'callscribe';
import pino from 'pino';
import winston from 'winston';
import { captureRecords, failures, heads, lines, pair, thrownBy } from '../support/capture';

let output: string[];
const stream = new Writable({
  write(chunk, _encoding, done) {
    output.push(String(chunk));
    done();
  },
});
const entries = () => output.map((line) => JSON.parse(line));
beforeEach(() => {
  output = [];
});

@LogClass({ include: { construct: false } })
class Cart {
  @Log() add(item: unknown, password?: string) {
    return 3;
  }
  @Log() fail() {
    throw new Error('none left');
  }
}
const cart = new Cart();
const FIELDS = {
  event: 'done',
  call: 'Cart.add',
  className: 'Cart',
  method: 'add',
  args: { item: '%s %d', password: '[REDACTED]' },
  result: 3,
  durationMs: expect.any(Number),
};

function logAtEachLevel() {
  for (const level of ['trace', 'debug', 'info', 'warn', 'error'] as const) {
    logFunction(() => {}, { level, include: { done: false } })();
  }
}

function expectNothingRead() {
  const toJSON = jest.fn();
  const mapArgs = jest.fn();
  setConfig({ mapArgs });
  cart.add({ toJSON });
  expect([output, toJSON.mock.calls, mapArgs.mock.calls]).toEqual([[], [], []]);
}

describe('pino', () => {
  test('fields arrive as fields', () => {
    setConfig({ logger: pino({ base: null }, stream) });
    cart.add('%s %d', 'pw');
    thrownBy(() => cart.fail());
    const [start, done, , error] = entries();
    expect(start.msg).toBe('Cart.add');
    expect(done).toEqual({
      level: 30,
      time: expect.any(Number),
      msg: 'Cart.add -> done',
      ...FIELDS,
    });
    expect(error).toMatchObject({ level: 50, error: { message: 'none left' } });
  });

  test('levels', () => {
    setConfig({ logger: pino({ level: 'trace' }, stream) });
    logAtEachLevel();
    expect(entries().map(({ level }) => level)).toEqual([10, 20, 30, 40, 50]);
  });

  test('no key is written twice', () => {
    const logger = pino({ name: 'app', messageKey: 'text' }, stream).child({ method: 'GET' });
    const fields = { pid: 'own', name: 'own', text: 'own', level: 'own', time: 'own' };
    setConfig({ logger, fields, name: '100%s', include: { args: false } });
    cart.add(1);
    const keys = output[0].match(/"\w+":/g)!;
    expect(keys).toEqual([...new Set(keys)]);
    expect(entries()[0]).toMatchObject({ level: 30, text: '100%s', _pid: 'own', _method: 'add' });
  });

  test('the level is asked at each call', () => {
    const logger = pino({ level: 'warn' }, stream);
    setConfig({ logger });
    expectNothingRead();
    logger.level = 'info';
    cart.add(1);
    expect(output).toHaveLength(2);
  });
});

describe('winston', () => {
  const create = (options: winston.LoggerOptions = {}) =>
    winston.createLogger({
      format: winston.format.combine(winston.format.splat(), winston.format.json()),
      transports: [new winston.transports.Stream({ stream })],
      ...options,
    });

  test('fields arrive as fields, through a child too', () => {
    setConfig({ logger: create().child({ app: 'shop' }) });
    cart.add('%s %d', 'pw');
    expect(entries()[1]).toEqual({
      level: 'info',
      message: 'Cart.add -> done',
      app: 'shop',
      ...FIELDS,
    });
  });

  test.each([
    ['npm', 'silly', ['silly', 'debug', 'info', 'warn', 'error']],
    ['syslog', 'debug', ['debug', 'debug', 'info', 'warning', 'error']],
  ] as const)('%s levels', (set, level, expected) => {
    setConfig({ logger: create({ levels: winston.config[set].levels, level }) });
    logAtEachLevel();
    expect(entries().map((entry) => entry.level)).toEqual(expected);
  });

  test('its keys and a % in the message are safe', () => {
    const logger = create({ defaultMeta: { app: 'shop' } });
    setConfig({ logger, name: '100%s', fields: { message: 'own', app: 'own' } });
    cart.add(1);
    expect(entries()[0]).toMatchObject({
      message: '100%s',
      _message: 'own',
      _app: 'own',
      args: {},
    });
  });

  test.each([{ level: 'warn' }, { silent: true }])('with %j nothing is read', (options) => {
    setConfig({ logger: create(options) });
    expectNothingRead();
  });
});

describe('NestJS', () => {
  const use = (options: object) =>
    Logger.overrideLogger(new ConsoleLogger({ colors: false, ...options }));
  beforeEach(() => {
    for (const target of [process.stdout, process.stderr]) {
      jest.spyOn(target, 'write').mockImplementation((chunk) => output.push(String(chunk)) > 0);
    }
  });

  test.each([
    ['a Logger', () => new Logger()],
    ['a Logger with a context', () => new Logger('App')],
    ['the Logger class', () => Logger],
    ['a ConsoleLogger', () => new ConsoleLogger('App', { json: true })],
  ])('%s gets one entry per event, with the class as context', (_, create) => {
    use({ json: true });
    setConfig({ logger: create(), include: { start: false } });
    cart.add('%s %d', 'pw');
    thrownBy(() => cart.fail());
    expect(entries()).toMatchObject([
      { level: 'log', context: 'Cart', message: { message: 'Cart.add -> done', ...FIELDS } },
      { level: 'error', context: 'Cart', message: { error: { message: 'none left' } } },
    ]);
  });

  test('as text, an event is one line', () => {
    use({});
    setConfig({ logger: new Logger() });
    thrownBy(() => cart.fail());
    expect(output).toEqual([
      expect.stringMatching(/^.* LOG \[Cart\] Cart\.fail \{"event":"start".*\}\n$/),
      expect.stringMatching(/^.* ERROR \[Cart\] Cart\.fail -> error \{.*"none left".*\}\n$/),
    ]);
  });

  test('levels', () => {
    use({ json: true });
    setConfig({ logger: new Logger() });
    logAtEachLevel();
    expect(entries().map(({ level }) => level)).toEqual([
      'verbose',
      'debug',
      'log',
      'warn',
      'error',
    ]);
  });

  test.each([
    ['a higher level', () => use({ logLevels: ['warn'] })],
    ['no logger', () => Logger.overrideLogger(false)],
  ])('with %s nothing is read', (_, configure) => {
    configure();
    setConfig({ logger: new Logger() });
    expectNothingRead();
  });
});

test('console gets one line per event, with no stack for trace', () => {
  setConfig({ logger: new Console(stream), name: '100%s' });
  logAtEachLevel();
  expect(output).toEqual(Array(5).fill(expect.stringMatching(/^100%s \{"event":"start".*\}\n$/)));
});

test('any object with info and error is called with its receiver, a message and fields', () => {
  const logger = { info: jest.fn(), error: jest.fn() };
  setConfig({ logger, level: 'debug' });
  cart.add('%s %d', 'pw');
  expect(logger.info.mock.calls[1]).toEqual(['Cart.add -> done', FIELDS]);
  expect(logger.info.mock.contexts[1]).toBe(logger);
});

test('a per-instance logger, and the outer destination until there is one', () => {
  @LogClass({ logger: (tenant) => tenant.logger })
  class Tenant {
    logger: pino.Logger;
    constructor(tenant: string) {
      this.early();
      this.logger = pino({}, stream).child({ tenant });
    }
    @Log() early() {}
    @Log({ include: { done: false } }) run() {}
  }
  const [first, second] = [new Tenant('a'), new Tenant('b')];
  second.run();
  first.run();
  expect(entries().map(({ tenant, event }) => `${tenant} ${event}`)).toEqual([
    'a construct',
    'b construct',
    'b start',
    'a start',
  ]);
  expect(heads()).toEqual([...pair('Tenant.early'), ...pair('Tenant.early')]);
});

test('a logger function that returns something else is reported', () => {
  setConfig({ logger: (() => 'pino') as any });
  cart.add(1);
  expect(String(failures.splice(0))).toContain('must return a logger');
  expect(lines).toHaveLength(2);
});

test('the nearest layer that names a destination chooses it', () => {
  const own: unknown[] = [];
  setConfig({ logger: pino({}, stream), include: { construct: false, done: false } });
  @LogClass()
  class Mixed {
    @Log() global() {}
    @Log({ log: (line) => own.push(line) }) text() {}
    @Log({ sink: ({ call }) => own.push(call) }) sink() {}
  }
  const mixed = new Mixed();
  mixed.global();
  mixed.text();
  mixed.sink();
  const records = captureRecords();
  mixed.global();
  setConfig({ log: (line) => own.push(line) });
  mixed.global();
  expect([output.length, records.length]).toEqual([1, 1]);
  expect(own).toEqual(['Mixed.text. Args: [].', 'Mixed.sink', 'Mixed.global. Args: [].']);
});
