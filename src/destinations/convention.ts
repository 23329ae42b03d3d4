import type { WrittenLevel } from '../format/formatter-data';
import { isFunction } from '../reflect/reflection';

export type Fields = Record<string, unknown>;

/** How one family of loggers wants to be called. */
export interface Convention {
  /** Keys that the logger writes itself. A field with such a name gets a leading underscore. */
  takenKeys: readonly string[];
  accepts(level: WrittenLevel): boolean;
  write(level: WrittenLevel, message: string, fields: Fields, className: string): unknown;
}

/** For each of our levels, the logger's methods that could serve it, best first. */
export type LevelNames = Record<WrittenLevel, readonly string[]>;

export const COMMON_LEVELS: LevelNames = {
  trace: ['trace', 'debug', 'info'],
  debug: ['debug', 'info'],
  info: ['info'],
  warn: ['warn', 'warning', 'info'],
  error: ['error'],
};

export function methodFor(logger: object, names: readonly string[]): string {
  return names.find((name) => isFunction((logger as Fields)[name])) ?? names[0];
}

/** Node's `inspect` spreads an object over many lines, unless the object says otherwise. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');
