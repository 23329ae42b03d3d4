/** Beyond this many at once, a thread is used once and not looked at again. */
const MOST_REUSED = 2048;

/** Hands out the first thread that has nothing on it from a given time on. */
export class Threads {
  readonly #ids: number[] = [];
  readonly #freeAtUs: number[] = [];
  #count = 0;

  constructor(private readonly onNewThread: (id: number) => void) {}

  take(startUs: number, endUs: number): number {
    const freeAtUs = this.#freeAtUs;
    let slot = 0;
    while (slot < freeAtUs.length && freeAtUs[slot] > startUs) slot++;
    if (slot === freeAtUs.length) {
      slot = this.#count % MOST_REUSED;
      this.#ids[slot] = ++this.#count;
      this.onNewThread(this.#count);
    }
    // Something of no length at the very start of the next would look like its child.
    freeAtUs[slot] = Math.max(endUs, startUs + 1);
    return this.#ids[slot];
  }
}
