import { createHistogram, type RecordableHistogram } from 'node:perf_hooks';

/** A histogram takes 250 KB, which a method that is rarely called does not need. */
const MOST_EXACT = 128;
const LONGEST_US = 2 ** 40;

/** Percentiles in bounded memory: exact for few values, and then to three significant figures. */
export class Durations {
  #exact: number[] = [];
  #histogram: RecordableHistogram | undefined;
  #least = Infinity;
  #most = 0;

  add(ms: number): void {
    if (ms < this.#least) this.#least = ms;
    if (ms > this.#most) this.#most = ms;
    if (this.#histogram) return this.#record(ms);
    if (this.#exact.push(ms) <= MOST_EXACT) return;
    this.#histogram = createHistogram({ highest: LONGEST_US, figures: 3 });
    for (const earlier of this.#exact) this.#record(earlier);
    this.#exact = [];
  }

  /** The least duration that this share of the calls did not exceed. */
  percentile(percent: number): number | undefined {
    if (this.#histogram) {
      const ms = (this.#histogram.percentile(percent) - 1) / 1000;
      return Math.min(Math.max(ms, this.#least), this.#most);
    }
    const sorted = this.#exact.sort((one, other) => one - other);
    return sorted[Math.ceil((sorted.length * percent) / 100) - 1];
  }

  /** One is added, because the histogram refuses 0. */
  #record(ms: number): void {
    this.#histogram!.record(Math.min(Math.round(ms * 1000) + 1, LONGEST_US));
  }
}
