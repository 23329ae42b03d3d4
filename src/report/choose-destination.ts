import { fail } from '../config/read-options';
import type { Settings } from '../config/settings';
import type { Destination, DestinationChooser } from '../destinations/destination';
import { isLogger, loggerDestination } from '../destinations/logger';
import { sinkDestination } from '../destinations/sink';
import { TextDestination } from '../destinations/text';
import { contain } from './failures';

/**
 * `stack` holds the settings after each layer, nearest last. When a per-instance logger gives
 * nothing, as in a constructor that has yet to assign it, the layers further out take over.
 */
export function chooseDestination(stack: readonly Settings[]): Destination | DestinationChooser {
  const settings = stack.at(-1)!;
  const text = new TextDestination(settings.formatter, settings.log, settings.logError);
  const choose = (candidates: readonly Settings[]): Destination | DestinationChooser => {
    const { sink, logger } = candidates.at(-1) ?? {};
    if (sink) return sinkDestination(sink);
    if (!logger) return text;
    if (isLogger(logger)) return contain(settings, 'logger', text, () => loggerDestination(logger));
    const outer = choose(candidates.filter((candidate) => candidate.logger !== logger));
    return (receiver) => {
      const ask = (): Destination | undefined => {
        const chosen = contain(settings, 'logger', undefined, () => logger(receiver));
        if (isLogger(chosen)) return loggerDestination(chosen);
        return chosen ? fail('the "logger" function must return a logger.') : undefined;
      };
      const own = contain(settings, 'logger', undefined, ask);
      return own ?? (typeof outer === 'function' ? outer(receiver) : outer);
    };
  };
  return choose(stack);
}
