import { isFunction, type UserValue } from '../reflect/reflection';
import { COMMON_LEVELS, INSPECT, methodFor, type Convention, type Fields } from './convention';

function asOneLine(this: Fields): string {
  return JSON.stringify(this);
}

/** Serves `console`, and any other logger that takes a message and then an object. */
export function consoleConvention(logger: UserValue): Convention {
  const isConsole = isFunction(logger.table);
  // `console.trace` prints a stack.
  const levels = isConsole ? { ...COMMON_LEVELS, trace: COMMON_LEVELS.debug } : COMMON_LEVELS;
  return {
    takenKeys: [],
    accepts: (level) => logger.isLevelEnabled?.(methodFor(logger, levels[level])) ?? true,
    write: (level, message, fields) =>
      logger[methodFor(logger, levels[level])](
        isConsole ? message.replaceAll('%', '%%') : message,
        Object.defineProperty(fields, INSPECT, { value: asOneLine }),
      ),
  };
}
