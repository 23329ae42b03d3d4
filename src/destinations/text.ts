import type {
  EventData,
  IClassLoggerFormatter,
  IClassLoggerFormatterEndData,
  IClassLoggerFormatterMessageData,
  LogEvent,
  WrittenLevel,
} from '../format/formatter-data';
import { defaultFormatter } from '../format/text-formatter';
import type { Destination } from './destination';

type WriteLine = (line: string) => unknown;

/** Formats each event, and hands the line to `log` or `logError`. */
export class TextDestination implements Destination<string> {
  constructor(
    readonly formatter: IClassLoggerFormatter,
    readonly log: WriteLine,
    readonly logError: WriteLine,
  ) {}

  optionFor(event: LogEvent, level: WrittenLevel): 'log' | 'logError' {
    return event === 'error' || (event === 'message' && level === 'error') ? 'logError' : 'log';
  }

  write(line: string, event: LogEvent, level: WrittenLevel): unknown {
    const writeLine = this.optionFor(event, level) === 'log' ? this.log : this.logError;
    const written = writeLine(line);
    // An async formatter returns a promise, and its rejection must be contained too.
    return typeof line === 'string' ? written : Promise.all([line, written]);
  }

  prepare(data: EventData, event: LogEvent): string {
    const { formatter } = this;
    if (event === 'start' || event === 'construct') return formatter.start(data);
    if (event !== 'message') return formatter.end(data as IClassLoggerFormatterEndData);
    const message = data as IClassLoggerFormatterMessageData;
    return formatter.scopedMessage?.(message) ?? defaultFormatter.scopedMessage(message);
  }
}
