import { isFunction, type UserValue } from '../reflect/reflection';
import { INSPECT, methodFor, type Convention, type Fields, type LevelNames } from './convention';

const LEVELS: LevelNames = {
  trace: ['verbose', 'debug', 'log'],
  debug: ['debug', 'log'],
  info: ['log'],
  warn: ['warn', 'log'],
  error: ['error'],
};

/** NestJS prints each extra argument as a line of its own, so message and fields go as one. */
const ENTRY = {
  [INSPECT](this: Fields): string {
    const { message, ...fields } = this;
    return `${message} ${JSON.stringify(fields)}`;
  },
};

export function isNestLogger(logger: UserValue): boolean {
  return isFunction(logger.log) && isFunction(logger.error) && !isFunction(logger.info);
}

export function nestConvention(logger: UserValue): Convention {
  // `Logger` is a front for the service that writes, and only that service knows the levels.
  const serviceKey = ['localInstance', 'staticInstanceRef'].find((key) => key in logger);
  // A `Logger` appends a context of its own, after which ours would print as a second message.
  const receiver =
    serviceKey && logger.context
      ? Object.create(logger, { context: { value: undefined } })
      : logger;
  return {
    takenKeys: ['message'],
    accepts(level) {
      const service = serviceKey ? logger[serviceKey] : logger;
      return !!service && (service.isLevelEnabled?.(methodFor(logger, LEVELS[level])) ?? true);
    },
    write(level, message, fields, className) {
      const entry = Object.assign(Object.create(ENTRY), { message }, fields);
      const context = className || logger.context || 'callscribe';
      return level === 'error'
        ? receiver.error(entry, undefined, context)
        : receiver[methodFor(logger, LEVELS[level])](entry, context);
    },
  };
}
