import { countText, warn } from '../terminal';
import type { Entry } from './entry';
import { LineSplitter } from './lines';
import { looksLikeRecord, parseLine } from './parse-line';

/** Finds the records in one input. Other programs' lines pass silently, but not our own. */
export class RecordReader {
  readonly #lines: LineSplitter;
  #damagedCount = 0;
  #firstDamagedLine = 0;

  constructor(
    private readonly name: string,
    onEntry: (entry: Entry) => void,
  ) {
    this.#lines = new LineSplitter(
      (line, lineNumber) => {
        const entry = parseLine(line);
        if (entry) onEntry(entry);
        else if (looksLikeRecord(line) && this.#damagedCount++ === 0) {
          this.#firstDamagedLine = lineNumber;
        }
      },
      (lineNumber) => warn(`skipped line ${lineNumber} of ${name}: it is over 16 MB.`),
    );
  }

  add(bytes: Buffer): void {
    this.#lines.add(bytes);
  }

  finish(): void {
    // Counted first, because a log that is still being written normally ends in half a line.
    const count = this.#damagedCount;
    this.#lines.finish();
    if (count === 0) return;
    const others = count > 1 ? ` and ${countText(count - 1)} more` : '';
    const place = `line ${this.#firstDamagedLine}${others} of ${this.name}`;
    warn(`skipped ${place}: it looks like a record, but is not one JSON object on one line.`);
  }
}
