import type { WrittenLevel } from '../format/formatter-data';
import { isFunction, type UserValue } from '../reflect/reflection';

export type Fields = Record<string, unknown>;

/** How one family of loggers wants to be called. */
export interface Convention {
  /** Keys that the logger writes itself. A field with such a name gets a leading underscore. */
  takenKeys: readonly string[];
  accepts(level: WrittenLevel): boolean;
  write(level: WrittenLevel, message: string, fields: Fields, className: string): unknown;
}

/** For each of our levels, the name of the logger's method that serves it best. */
export function methodsOf(logger: UserValue): Record<WrittenLevel, string> {
  const first = (...names: string[]): string =>
    [...names, 'info'].find((name) => isFunction(logger[name])) ?? 'log';
  return {
    trace: first('trace', 'silly', 'verbose', 'debug'),
    debug: first('debug', 'verbose'),
    info: first(),
    warn: first('warn', 'warning'),
    error: 'error',
  };
}

/** Does what `takenKeys` does, for keys that are only known when a line is written. */
export function freeKeys(fields: Fields, keys: readonly string[]): void {
  for (const key of keys) {
    // The first test is much the quicker, and nearly always enough.
    if (!(key in fields) || !Object.hasOwn(fields, key)) continue;
    fields[`_${key}`] = fields[key];
    delete fields[key];
  }
}

/** Node's `inspect` spreads an object over many lines, unless the object says otherwise. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');
