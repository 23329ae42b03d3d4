import type { WrittenLevel } from '../../format/formatter-data';
import { guard } from '../../report/guard';
import { writeEvent } from '../../report/write-event';
import { activeFrame, globalSite, standaloneSource } from './standalone';

/** One method for each level. */
export type ScopedLog = Record<WrittenLevel, (message: string, data?: unknown) => void>;

const outsideAnyCall = globalSite('', '');

function writerFor(level: WrittenLevel): ScopedLog[WrittenLevel] {
  return (message: unknown, data) => {
    if (guard.isWriting) return;
    const frame = activeFrame();
    const site = frame?.site ?? outsideAnyCall();
    if (!site) return;
    // Plain JavaScript may pass an error or an object where the message goes.
    const content =
      typeof message === 'string' ? { message, data } : { message: '', data: message };
    writeEvent(standaloneSource(site, frame), 'message', level, undefined, content);
  };
}

/**
 * Writes a message with the name, ids and destination of the current call. After an `await`, the
 * call is only known with `enableContext()`. Outside any call, the global config holds.
 */
export const scopedLog: ScopedLog = {
  trace: writerFor('trace'),
  debug: writerFor('debug'),
  info: writerFor('info'),
  warn: writerFor('warn'),
  error: writerFor('error'),
};
