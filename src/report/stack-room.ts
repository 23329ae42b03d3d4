import { sharedState } from '../shared-state';

/**
 * Writing must not meet the end of the stack: V8 aborts the process if that happens while it
 * compiles a pattern, and a stream that it happens to stays silent for good.
 * As arguments, this many take 96 kB.
 */
const PROBE = new Array<undefined>(12_288);
/** A probe takes microseconds, so shallow calls share one. */
const EVENTS_PER_PROBE = 256;

/** Setting `credit` to 0 makes the next event probe. It takes no call, for which there may be no room. */
export const stack = sharedState('stack', () => ({ credit: 0 }));

function ignore(): void {}

/** `nesting` counts the logged calls on the stack. The more there are, the more often it probes. */
export function hasStackRoom(nesting = Infinity): boolean {
  if ((stack.credit -= 1 + nesting) > 0) return true;
  stack.credit = 0;
  try {
    Reflect.apply(ignore, undefined, PROBE);
    stack.credit = EVENTS_PER_PROBE;
  } catch {
    // The event is left out.
  }
  return stack.credit > 0;
}
