import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { format, stripVTControlCharacters } from 'node:util';
import { ConsoleLogger, Logger as NestLogger } from '@nestjs/common';
import { WinstonLogger } from 'nest-winston';
import { Logger as NestPinoLogger, PinoLogger } from 'nestjs-pino';
import { __resetOutOfContextForTests } from 'nestjs-pino/PinoLogger';
import pino from 'pino';
import winston from 'winston';

/** What the loggers of the current test wrote. */
export const output: string[] = [];
export const entries = () => output.map((line) => JSON.parse(line));

const write = (text: unknown) => output.push(stripVTControlCharacters(String(text)).trimEnd()) > 0;
const writeJson = (entry: unknown) => write(JSON.stringify(entry));
export const stream = new Writable({
  write(chunk, _encoding, done) {
    write(chunk);
    done();
  },
});

beforeEach(() => {
  output.length = 0;
});

function captureProcess() {
  for (const target of [process.stdout, process.stderr]) {
    jest.spyOn(target, 'write').mockImplementation(write);
  }
}

/** NestJS's `Logger`, as it is after `app.useLogger(service)`. */
export function nestLoggerFor(service: any, Front = NestLogger) {
  Front.overrideLogger(service);
  return new Front('App');
}

export function pinoLogger(options: pino.LoggerOptions = {}) {
  __resetOutOfContextForTests();
  return new PinoLogger({ pinoHttp: [options, stream] });
}

export const nestPinoLogger = (options?: pino.LoggerOptions) =>
  new NestPinoLogger(pinoLogger(options), {});

const winstonLogger = (level: string) =>
  winston.createLogger({
    level: level === 'trace' ? 'silly' : level,
    format: winston.format.combine(winston.format.splat(), winston.format.json()),
    transports: [new winston.transports.Stream({ stream })],
  });

const nestLevels = (level: string): any => [level === 'trace' ? 'verbose' : level];

export interface LoggerCase {
  name: string;
  create(level: 'trace' | 'warn'): any;
  /** How a line names each of our levels, from `trace` to `error`. */
  levels: string;
  /** Takes a JSON line apart. Without it, lines are text. */
  read?(entry: any): { message: string; fields: any };
  /** Keys that the logger writes itself. */
  ownKeys?: string[];
  /** It has no way to tell whether a level is on. */
  hidesLevel?: true;
}

const OURS = 'trace debug info warn error';
const NUMBERS = ':10, :20, :30, :40, :50,';
const NEST = 'verbose debug log warn error';
const flat = (key: string) => (entry: any) => ({ message: entry[key], fields: entry });
/** These loggers get a text that holds a placeholder as a field. */
const readUnknown = (first: string, fields: any) => ({ message: fields.message ?? first, fields });
const PINO = { levels: NUMBERS, read: flat('msg'), ownKeys: ['pid', 'hostname', 'msg'] };
const WINSTON = {
  levels: 'silly debug info warn error',
  read: flat('message'),
  ownKeys: ['message'],
};

export const LOGGERS: LoggerCase[] = [
  { name: 'pino', create: (level) => pino({ level }, stream), ...PINO },
  {
    name: "pino's browser build",
    create: (level) => jest.requireActual('pino/browser')({ level, browser: { write: writeJson } }),
    ...PINO,
    ownKeys: ['msg'],
  },
  { name: "nestjs-pino's PinoLogger", create: (level) => pinoLogger({ level }), ...PINO },
  { name: "nestjs-pino's Logger", create: (level) => nestPinoLogger({ level }), ...PINO },
  {
    name: 'nestjs-pino through useLogger',
    create: (level) => nestLoggerFor(nestPinoLogger({ level })),
    ...PINO,
    ownKeys: [...PINO.ownKeys, 'context'],
  },
  { name: 'winston', create: winstonLogger, ...WINSTON },
  { name: 'nest-winston', create: (level) => new WinstonLogger(winstonLogger(level)), ...WINSTON },
  {
    name: 'nest-winston through useLogger',
    create: (level) => nestLoggerFor(new WinstonLogger(winstonLogger(level))),
    ...WINSTON,
    ownKeys: ['message', 'context'],
  },
  {
    name: 'bunyan',
    create: (level) =>
      jest
        .requireActual('bunyan')
        .createLogger({ name: 'app', level, stream })
        .child({ region: 'eu' }),
    ...PINO,
    ownKeys: [...PINO.ownKeys, 'name', 'v', 'region'],
  },
  {
    name: 'Roarr',
    create() {
      jest.replaceProperty(process, 'env', { ...process.env, ROARR_LOG: 'true' });
      const { Roarr, ROARR } = jest.requireActual('roarr');
      ROARR.write = write;
      return Roarr.child({ region: 'eu' });
    },
    levels: ':10} :20} :30} :40} :50}',
    read: ({ message, context }) => ({ message, fields: context }),
    ownKeys: ['logLevel', 'region'],
    hidesLevel: true,
  },
  {
    name: 'bole',
    create: () => jest.requireActual('bole').reset().output({ level: 'debug', stream })('app'),
    levels: 'debug debug info warn error',
    read: flat('message'),
    ownKeys: ['pid', 'hostname', 'name', 'message'],
    hidesLevel: true,
  },
  {
    name: 'Powertools for AWS Lambda',
    create(logLevel) {
      captureProcess();
      return new (jest.requireActual('@aws-lambda-powertools/logger').Logger)({ logLevel });
    },
    levels: OURS,
    read: flat('message'),
    ownKeys: ['message', 'service', 'timestamp'],
    hidesLevel: true,
  },
  {
    name: 'LogLayer',
    create(level) {
      const { BlankTransport, LogLayer } = jest.requireActual('loglayer');
      const shipToLogger = (entry: any) => (writeJson(entry), []);
      return new LogLayer({ transport: new BlankTransport({ shipToLogger }) }).setLevel(level);
    },
    levels: OURS,
    read: ({ messages, data }) => ({ message: messages.join(' '), fields: data }),
  },
  {
    name: 'LogTape',
    create(lowestLevel) {
      const { configureSync, getLogger } = jest.requireActual('@logtape/logtape');
      const loggers = [
        { category: 'app', lowestLevel, sinks: ['json'] },
        { category: ['logtape', 'meta'], sinks: [] },
      ];
      configureSync({ reset: true, sinks: { json: writeJson }, loggers });
      return getLogger('app');
    },
    levels: OURS,
    read: ({ message, properties }) => readUnknown(message.join(''), properties),
    hidesLevel: true,
  },
  {
    name: 'tslog',
    create() {
      const overwrite = { transportJSON: writeJson };
      return new (jest.requireActual('tslog').Logger)({
        type: 'json',
        overwrite,
        maskValuesOfKeys: [],
      });
    },
    levels: OURS,
    read: (entry) => readUnknown(entry[0], entry[1]),
    hidesLevel: true,
  },
  {
    name: 'NestJS 11 as JSON',
    create(level) {
      captureProcess();
      return nestLoggerFor(new ConsoleLogger({ json: true, logLevels: nestLevels(level) }));
    },
    levels: NEST,
    read: ({ message }) => flat('message')(message),
    ownKeys: ['message'],
  },
  {
    name: 'NestJS 11',
    create(level) {
      captureProcess();
      return nestLoggerFor(new ConsoleLogger({ logLevels: nestLevels(level) }));
    },
    levels: NEST,
  },
  {
    name: 'NestJS 10',
    create(level) {
      captureProcess();
      const { common } = jest.requireActual('nest10');
      const service = new common.ConsoleLogger('', { logLevels: nestLevels(level) });
      return nestLoggerFor(service, common.Logger);
    },
    levels: NEST,
  },
  {
    name: 'a LoggerService with template strings',
    create: () =>
      Object.fromEntries(
        NEST.split(' ').map((name) => [name, (message: unknown) => write(`${name} ${message}`)]),
      ),
    levels: NEST,
    hidesLevel: true,
  },
  {
    name: 'log4js',
    create(level) {
      captureProcess();
      return jest
        .requireActual('log4js')
        .configure({
          appenders: { out: { type: 'stdout', layout: { type: 'basic' } } },
          categories: { default: { appenders: ['out'], level } },
        })
        .getLogger();
    },
    levels: OURS,
  },
  {
    name: 'loglevel',
    create(level) {
      for (const name of ['trace', 'log', 'info', 'warn', 'error'] as const) {
        jest
          .spyOn(console, name)
          .mockImplementation((...args) => write(`${name} ${format(...args)}`));
      }
      const logger = jest.requireActual('loglevel').getLogger(Symbol());
      logger.setLevel(level);
      return logger;
    },
    levels: 'log log info warn error',
  },
  {
    name: 'consola',
    create(level) {
      const { createConsola, LogLevels } = jest.requireActual('consola/basic');
      return createConsola({ level: LogLevels[level], stdout: stream, stderr: stream });
    },
    levels: 'debug debug info warn error',
  },
  {
    name: 'Signale',
    create: () => new (jest.requireActual('signale').Signale)({ stream }),
    levels: 'debug debug info warn error',
    hidesLevel: true,
  },
  {
    name: 'npmlog',
    create() {
      const logger = Object.assign(jest.requireActual('npmlog'), { level: 'silly' });
      logger.stream = { write: (text: string) => (line += text).endsWith('\n') && flush() };
      let line = '';
      const flush = () => write(line) && (line = '');
      return logger;
    },
    levels: 'sill verb info warn err',
    hidesLevel: true,
  },
  {
    name: 'electron-log',
    create() {
      const logger = jest.requireActual('electron-log/node').create({ logId: 'test' });
      logger.transports.file.level = false;
      logger.transports.console = writeJson;
      return logger;
    },
    levels: 'silly debug info warn error',
    read: ({ data }) => readUnknown(data[0], data[1]),
    hidesLevel: true,
  },
  { name: 'console', create: () => new Console(stream), levels: '    ', hidesLevel: true },
];
