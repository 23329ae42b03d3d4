import { bunyanConvention, isBunyanLike } from './bunyan';
import type { Convention } from './convention';
import { messageFirstConvention } from './message-first';
import { isNestLogger, nestConvention } from './nest';
import { isPino, pinoConvention } from './pino';
import { isWinston, winstonConvention } from './winston';

/** Loggers are told apart by their members, because classes get wrapped and minified. */
export function conventionOf(logger: object): Convention {
  if (isPino(logger)) return pinoConvention(logger);
  if (isWinston(logger)) return winstonConvention(logger);
  if (isBunyanLike(logger)) return bunyanConvention(logger);
  return isNestLogger(logger) ? nestConvention(logger) : messageFirstConvention(logger);
}
