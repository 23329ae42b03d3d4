import type { Entry } from './read/entry';

/** What `tree`, `stats` and `timeline` each do with the records of a log. */
export interface Command {
  add(entry: Entry): void;
  /** A live input has gone quiet, so whatever is ready should be shown. */
  pause?(): void;
  finish(): void;
}
