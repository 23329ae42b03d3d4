import { toRecord, type LogRecord } from '../format/record';
import { escapeControls } from '../print/escape';
import { hasProperties, isFunction, type UserValue } from '../reflect/reflection';
import type { Fields } from './convention';
import type { Destination } from './destination';
import { conventionOf } from './families';

type LogMethod = (...args: UserValue[]) => unknown;

/** A pino, winston or NestJS logger, `console`, or anything with `info` and `error` methods. */
export type Logger = { error: LogMethod } & ({ info: LogMethod } | { log: LogMethod });

export function isLogger(value: unknown): value is Logger {
  if (!hasProperties(value)) return false;
  const { info, log, error } = value as Fields;
  return isFunction(error) && (isFunction(info) || isFunction(log));
}

function shortMessage({ event, call, message }: LogRecord): string {
  if (event === 'message') return escapeControls(String(message));
  return event === 'done' || event === 'error' ? `${call} -> ${event}` : call;
}

/** A logger adds its own level and time. */
function fieldsOf(record: LogRecord, takenKeys: readonly string[]): Fields {
  const fields: Fields = {};
  for (const key of Object.keys(record)) {
    if (key === 'level' || key === 'time') continue;
    if (key === 'message' && record.event === 'message') continue;
    fields[takenKeys.includes(key) || key === '__proto__' ? `_${key}` : key] = record[key];
  }
  return fields;
}

const destinations = new WeakMap<Logger, Destination>();

export function loggerDestination(logger: Logger): Destination {
  let destination = destinations.get(logger);
  if (destination) return destination;
  const { takenKeys, accepts, write } = conventionOf(logger);
  destination = {
    optionFor: () => 'logger',
    accepts,
    write(data, event, level) {
      const record = toRecord(data, event);
      return write(level, shortMessage(record), fieldsOf(record, takenKeys), record.className);
    },
  };
  destinations.set(logger, destination);
  return destination;
}
