import { consoleConvention } from './message-first';
import type { Convention } from './convention';
import { isNestLogger, nestConvention } from './nest';
import { isPino, pinoConvention } from './pino';
import { isWinston, winstonConvention } from './winston';

export function conventionOf(logger: object): Convention {
  if (isPino(logger)) return pinoConvention(logger);
  if (isWinston(logger)) return winstonConvention(logger);
  return isNestLogger(logger) ? nestConvention(logger) : consoleConvention(logger);
}
