import { paintFor } from '../../format/colour';
import { escapeControls } from '../../print/escape';
import type { Command } from '../command';
import type { Output } from '../output';
import { isEnd, type Entry } from '../read/entry';
import { countText, warn, warnOnce } from '../terminal';
import { ChildTime } from './child-time';
import { Durations } from './durations';
import { tableLines, type Row } from './table';

/** The `name` option can put an id into every name. */
const MOST_METHODS = 10_000;
const OTHER_METHODS = '(other)';
const TOO_MANY = `over ${countText(MOST_METHODS)} names, so the rest count as ${OTHER_METHODS}.`;

const NO_IDS = 'without call ids, self time includes inner calls. enableContext() adds the ids.';

interface Tally {
  count: number;
  errors: number;
  totalMs: number;
  selfMs: number;
  durations: Durations;
}

function toRow([call, { count, errors, totalMs, selfMs, durations }]: [string, Tally]): Row {
  const round = (ms: number): number => Math.round(ms * 1000) / 1000;
  const [p50Ms, p95Ms, p99Ms] = [50, 95, 99].map((percent) => {
    const ms = durations.percentile(percent);
    return ms === undefined ? null : round(ms);
  });
  return {
    call,
    count,
    errors,
    p50Ms,
    p95Ms,
    p99Ms,
    totalMs: round(totalMs),
    selfMs: round(selfMs),
  };
}

export class StatsCommand implements Command {
  readonly #tallies = new Map<string, Tally>();
  readonly #childTime = new ChildTime();
  #hasSeenIds = false;

  constructor(
    private readonly isJson: boolean,
    private readonly output: Output,
  ) {}

  add(entry: Entry): void {
    if (!isEnd(entry)) return;
    const { durationMs } = entry;
    const tally = this.#tallies.get(entry.call) ?? this.#newTally(entry.call);
    const childMs = this.#childTime.takeMs(entry.callId);
    if (entry.callId !== undefined) this.#hasSeenIds = true;
    tally.count++;
    if (entry.event === 'error') tally.errors++;
    if (durationMs === undefined) return;
    tally.totalMs += durationMs;
    tally.selfMs += Math.max(0, durationMs - childMs);
    tally.durations.add(durationMs);
    this.#childTime.addChild(entry, durationMs);
  }

  finish(): void {
    const rows = [...this.#tallies].map(toRow).sort((one, other) => other.totalMs - one.totalMs);
    if (rows.length === 0) return warn('no call ends in this log, and stats counts end records.');
    if (this.isJson) {
      for (const row of rows) this.output.writeLine(escapeControls(JSON.stringify(row)));
    } else {
      for (const line of tableLines(rows, paintFor('stdout'))) this.output.writeLine(line);
      this.output.flush();
      if (!this.#hasSeenIds) warn(NO_IDS);
    }
  }

  #newTally(call: string): Tally {
    const isFull = this.#tallies.size >= MOST_METHODS;
    if (isFull) warnOnce(TOO_MANY);
    const name = isFull ? OTHER_METHODS : call;
    let tally = this.#tallies.get(name);
    if (tally) return tally;
    tally = { count: 0, errors: 0, totalMs: 0, selfMs: 0, durations: new Durations() };
    this.#tallies.set(name, tally);
    return tally;
  }
}
