import { isFunction, prototypeChain, type UserValue } from '../reflect/reflection';
import { COMMON_LEVELS, methodFor, type Convention } from './convention';

export function isPino(logger: UserValue): boolean {
  return !!logger.levels?.values && isFunction(logger.child);
}

/** pino keeps its `messageKey` option under a symbol that it does not share. */
function messageKeyOf(logger: UserValue): string {
  for (const link of prototypeChain(logger)) {
    const symbols = Object.getOwnPropertySymbols(link);
    const symbol = symbols.find(({ description }) => description === 'pino.messageKey');
    if (symbol) return logger[symbol];
  }
  return 'msg';
}

export function pinoConvention(logger: UserValue): Convention {
  const bindings = Object.keys(logger.bindings?.() ?? {});
  return {
    takenKeys: ['pid', 'hostname', messageKeyOf(logger), ...bindings],
    accepts: (level) => logger.isLevelEnabled?.(methodFor(logger, COMMON_LEVELS[level])) ?? true,
    write: (level, message, fields) =>
      logger[methodFor(logger, COMMON_LEVELS[level])](fields, message),
  };
}
