import { isFunction, type UserValue } from '../reflect/reflection';
import { COMMON_LEVELS, methodFor, type Convention, type LevelNames } from './convention';

const LEVELS: LevelNames = { ...COMMON_LEVELS, trace: ['trace', 'silly', 'debug', 'info'] };

export function isWinston(logger: UserValue): boolean {
  return !!logger.levels && Array.isArray(logger.transports) && isFunction(logger.log);
}

export function winstonConvention(logger: UserValue): Convention {
  return {
    takenKeys: ['message', 'timestamp', 'splat', ...Object.keys(logger.defaultMeta ?? {})],
    accepts: (level) => !logger.silent && logger.isLevelEnabled(methodFor(logger, LEVELS[level])),
    // Given apart, the fields would be lost whenever the message holds a `%s`.
    write: (level, message, fields) =>
      logger.log({ level: methodFor(logger, LEVELS[level]), message, ...fields }),
  };
}
