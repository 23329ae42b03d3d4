import { toRecord, type LogRecord } from '../format/record';
import type { Destination } from './destination';

export function sinkDestination(sink: (record: LogRecord) => unknown): Destination {
  return {
    optionFor: () => 'sink',
    accepts: () => true,
    write: (data, event) => sink(toRecord(data, event)),
  };
}
