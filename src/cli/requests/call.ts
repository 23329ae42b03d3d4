import { isEnd, type Entry } from '../read/entry';
import { asAmount, type Fields } from '../read/values';

/** When a record was written: by the clock, which may be coarse or `NaN`, and by its place. */
export interface Moment {
  timeUs: number;
  place: number;
}

export function compareMoments(first: Moment, second: Moment): number {
  return first.timeUs - second.timeUs || first.place - second.place;
}

export interface Message extends Moment {
  level: string;
  text: string;
  data: string | undefined;
}

/** Turns a record's values into the text that a command will write, which is all that is kept. */
export interface ValueTexts {
  args(args: unknown, record: Fields): string;
  value(value: unknown): string;
  error(error: unknown): string;
}

/** What the records seen so far say about one call. They may come in any order. */
export class Call {
  start: Moment | undefined;
  end: Moment | undefined;
  durationMs: number | undefined;
  args: string | undefined;
  /** The result, or the error. */
  outcome: string | undefined;
  itemCount: number | undefined;
  messages: Message[] | undefined;
  clockErrorUs = 0;
  isConstruction = false;
  hasFailed = false;
  isSlow = false;
  /** Above 1, this stands for a folded run of calls, and the duration is their total. */
  count = 1;
  /** How much of it a command has written already. */
  shown: 'nothing' | 'start' | 'end' = 'nothing';

  constructor(
    readonly id: string,
    readonly parentId: string | undefined,
    readonly name: string,
  ) {}

  /** A construction has no end record, unless it fails. */
  get isOver(): boolean {
    return this.end !== undefined || this.isConstruction;
  }

  get isRunning(): boolean {
    return this.start !== undefined && !this.isOver;
  }

  /** The first record of it, or of a message that it wrote. */
  get firstMoment(): Moment {
    return this.start ?? this.messages?.[0] ?? this.end ?? { timeUs: NaN, place: 0 };
  }

  get startUs(): number {
    if (this.start || !this.end) return this.firstMoment.timeUs;
    return this.end.timeUs - (this.durationMs ?? 0) * 1000;
  }

  /** An observable ends once for each subscription. The same record read twice is not that. */
  isEndedAgainBy(entry: Entry): boolean {
    if (!this.end || !isEnd(entry)) return false;
    return !Object.is(entry.timeUs, this.end.timeUs) || entry.durationMs !== this.durationMs;
  }

  add(entry: Entry, moment: Moment, texts: ValueTexts): void {
    const { fields } = entry;
    const { args } = fields;
    this.clockErrorUs = entry.clockErrorUs;
    // The start has the arguments as they were given, before the method could change them.
    if (args !== undefined && (this.args === undefined || !isEnd(entry))) {
      this.args = texts.args(args, fields);
    }
    if (!isEnd(entry)) {
      this.start ??= moment;
      this.isConstruction = entry.event === 'construct';
      return;
    }
    this.end = moment;
    this.durationMs = entry.durationMs;
    this.hasFailed = entry.event === 'error';
    this.isSlow = fields.slow === true;
    this.itemCount = asAmount(fields.itemCount);
    const outcome = this.hasFailed ? fields.error : fields.result;
    if (outcome !== undefined) this.outcome = texts[this.hasFailed ? 'error' : 'value'](outcome);
  }
}
