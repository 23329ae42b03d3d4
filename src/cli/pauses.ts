const PAUSE_MS = 50;
/** A busy service never pauses that long, so its short waits add up. */
const MOST_WAITED_MS = 500;

/** Tells a live input, which is waited for, from a pipe that delivers a saved log at full speed. */
export class Pauses {
  #timer: NodeJS.Timeout | undefined;
  #waitingSince = 0;
  #waitedMs = 0;

  constructor(private readonly onPause: () => void) {}

  startWaiting(): void {
    if (this.#waitedMs >= MOST_WAITED_MS) return this.#pause();
    this.#waitingSince = performance.now();
    this.#timer = setTimeout(() => this.#pause(), PAUSE_MS);
  }

  stopWaiting(): void {
    if (!this.#timer) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#waitedMs += performance.now() - this.#waitingSince;
  }

  #pause(): void {
    this.#timer = undefined;
    this.#waitedMs = 0;
    this.onPause();
  }
}
