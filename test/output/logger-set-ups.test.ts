import { format } from 'node:util';
import { Controller, Get, Logger, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Log, LogClass, logFunction, setConfig } from 'callscribe';
import { scopedLog } from 'callscribe/node';
import { LoggerModule, Logger as NestPinoLogger, PinoLogger } from 'nestjs-pino';
import { __resetOutOfContextForTests } from 'nestjs-pino/PinoLogger';
import pino from 'pino';
import { lines } from '../support/capture';
import { entries, nestLoggerFor, nestPinoLogger, output, stream } from '../support/loggers';

const run = logFunction(function run() {}, { include: { done: false } });

describe('in a NestJS app with nestjs-pino', () => {
  @Controller()
  @LogClass({ include: { start: false } })
  class Prices {
    constructor(private pinoLogger: PinoLogger) {}
    @Get() @Log() get() {
      this.pinoLogger.assign({ method: 'bound' });
      scopedLog.info('at 5%s', { rate: 1 });
    }
  }

  async function createApp() {
    __resetOutOfContextForTests();
    @Module({
      imports: [LoggerModule.forRoot({ pinoHttp: [{ messageKey: 'text' }, stream] })],
      controllers: [Prices],
    })
    class App {}
    const app = await NestFactory.create(App, { bufferLogs: true });
    app.useLogger(app.get(NestPinoLogger));
    await app.listen(0, '127.0.0.1');
    return app;
  }

  test.each<[string, (app: any) => unknown]>([
    ['PinoLogger', (app) => app.resolve(PinoLogger)],
    ['its Logger', (app) => app.get(NestPinoLogger)],
    ["NestJS's Logger", () => new Logger('App')],
    ["NestJS's Logger class", () => Logger],
  ])("%s keeps the request's bindings", async (_, loggerOf) => {
    const app = await createApp();
    try {
      setConfig({ logger: (await loggerOf(app)) as any });
      await fetch(await app.getUrl());
    } finally {
      await app.close();
    }
    const line = output.find((text) => text.includes('"event":"message"'))!;
    expect(JSON.parse(line)).toMatchObject({
      text: 'at 5%s',
      data: { rate: 1 },
      req: { url: '/' },
      method: 'bound',
      _method: 'get',
    });
  });

  test.each([new Logger(), Logger])('a line from before useLogger waits (%#)', async (logger) => {
    Logger.overrideLogger(console);
    setConfig({ logger });
    await (await createApp()).close();
    const [line, ...others] = entries().filter(({ event }) => event === 'construct');
    expect(line).toMatchObject({ text: 'Prices.construct', context: 'Prices' });
    expect([line.message, others]).toEqual([undefined, []]);
  });
});

test("NestJS's Logger follows a change of service", () => {
  setConfig({ logger: nestLoggerFor({ log: (entry: unknown) => lines.push(`${entry}`) }) });
  run();
  Logger.overrideLogger(nestPinoLogger());
  run();
  expect(lines).toEqual([expect.stringMatching(/^run \{"event":"start"/)]);
  expect(entries()).toMatchObject([{ msg: 'run', event: 'start' }]);
});

describe('a logger that we do not know', () => {
  test.each(['at 5%s', '%1$s', '%(rate)d', '{rate}', '${rate}', '{}'])(
    'gets %j as a field, not as its first argument',
    (text) => {
      const logger = { info: jest.fn(), error: jest.fn() };
      setConfig({ logger, fields: { message: 'mine' } });
      scopedLog.info(text, { rate: 1 });
      const [first, fields] = logger.info.mock.calls[0];
      expect(first).not.toMatch(/[%{}]/);
      expect(first.normalize('NFKC')).toBe(text);
      expect(fields).toMatchObject({ message: text, data: { rate: 1 } });
    },
  );

  test('loses nothing if it formats', () => {
    const info = (...args: unknown[]) => lines.push(format(...args));
    setConfig({ logger: { info, error: info } });
    scopedLog.info('at 5%s', { rate: 1 });
    scopedLog.info('50% done');
    expect(lines[0]).toMatch(/^at 5％s \{.*"rate":1.*"message":"at 5%s"\}$/);
    expect(lines[1]).toMatch(/^50% done \{/);
  });

  test('is called its own way, even if it holds a pino', () => {
    const logger = {
      logger: pino({}, stream),
      info: (message: string, fields: object) => logger.logger.info({ fields }, message),
      error() {},
    };
    setConfig({ logger });
    run();
    expect(entries()).toMatchObject([{ msg: 'run', fields: { event: 'start' } }]);
  });
});

test.each<[string, () => any, (logger: any, level: string) => void]>([
  ['a pino child', () => pino({}, stream).child({}), (logger, level) => (logger.level = level)],
  [
    'a wrapper shaped like pino',
    () => Object.create(pino({}, stream), { levelVal: { value: undefined } }),
    (logger, level) => (logger.level = level),
  ],
  [
    'bunyan',
    () => jest.requireActual('bunyan').createLogger({ name: 'app', stream }),
    (logger, level) => logger.level(level),
  ],
])('%s is followed through changes of level', (_, create, setLevel) => {
  const [logger, mapArgs] = [create(), jest.fn()];
  setConfig({ logger, mapArgs });
  for (const level of ['info', 'warn', 'error', 'debug', 'warn']) {
    setLevel(logger, level);
    run();
  }
  expect([output.length, mapArgs.mock.calls.length]).toEqual([2, 2]);
});

test('pino with levels in descending order', () => {
  const customLevels = { error: 1, info: 2, debug: 3 };
  const options = { customLevels, useOnlyCustomLevels: true, levelComparison: 'DESC' } as const;
  setConfig({ logger: pino({ ...options, level: 'info' }, stream) });
  scopedLog.debug('off');
  scopedLog.error('on');
  expect(entries()).toMatchObject([{ msg: 'on' }]);
});

test("the debug package's function is refused, with the option to use", () => {
  const attempt = () => setConfig({ logger: jest.requireActual('debug')('app') });
  expect(attempt).toThrow(TypeError);
  expect(attempt).toThrow('"log"');
  run();
  expect(lines).toEqual(['run. Args: [].']);
});
