import type { EventData, LogEvent, WrittenLevel } from '../format/formatter-data';

/** Where events go. Its methods run user code, so they may throw or return a rejected promise. */
export interface Destination {
  /** The option to blame when writing at this level fails. */
  optionFor(event: LogEvent, level: WrittenLevel): string;
  /** Asked before any value is read. */
  accepts(level: WrittenLevel): boolean;
  write(data: EventData, event: LogEvent, level: WrittenLevel): unknown;
}

/** A destination that depends on the instance, or on the class in a static call. */
export type DestinationChooser = (receiver: unknown) => Destination;
