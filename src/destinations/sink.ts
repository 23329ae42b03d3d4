import { toRecord, type LogRecord } from '../format/record';
import type { Destination } from './destination';

export function sinkDestination(sink: (record: LogRecord) => unknown): Destination<LogRecord> {
  return {
    optionFor: () => 'sink',
    prepare: toRecord,
    write: (record) => sink(record),
  };
}
