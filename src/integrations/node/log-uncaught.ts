import { writeEvent } from '../../report/write-event';
import { switchOn } from '../switch';
import { globalSite, standaloneSource } from './standalone';

const include = { args: false, classInstance: false, result: true };
const sites = {
  uncaughtException: globalSite('process', 'uncaughtException', { include }),
  unhandledRejection: globalSite('process', 'unhandledRejection', { include }),
};

function logError(error: unknown, origin: keyof typeof sites = 'uncaughtException'): void {
  const site = sites[origin]();
  if (!site) return;
  writeEvent(standaloneSource(site), 'error', 'error', {
    hasFailed: true,
    value: error,
    durationMs: undefined,
    isSlow: false,
    itemCount: undefined,
    errorsBefore: Infinity,
  });
}

/**
 * Logs uncaught errors and unhandled rejections, without changing how the process exits.
 * @returns A function that turns it off.
 */
export function logUncaught(): () => void {
  return switchOn('uncaught', () => {
    // Unlike a listener for `uncaughtException`, a monitor does not keep the process alive.
    process.on('uncaughtExceptionMonitor', logError);
    return () => {
      process.off('uncaughtExceptionMonitor', logError);
    };
  });
}
