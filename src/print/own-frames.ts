/** Kept for its stack, which says where this library's code lies. */
const HERE = new Error();

/** The folder of this module's source, or of the built package. A user's bundle is neither. */
const OWN_PLACE =
  /[^\s(@]*(?:[\\/]src[\\/](?=print[\\/]own-frames\.)|[\\/]dist[\\/]cjs[\\/](?=callscribe-core\.js))/;
/** What carries the context or span from our wrapper to the method. */
const CARRIER =
  /(?:\n +at (?:AsyncLocalStorage\w*\.(?:run|with)|\w*Context(?:API|Manager)\.with) .*){1,4}$/;

let place: string | undefined;

/** The stack without the frames that logging added, where they can be told from the program's. */
export function withoutOwnFrames(stack: string): string {
  place ??= OWN_PLACE.exec(`${HERE.stack}`)?.[0] ?? '';
  let kept = '';
  let from = 0;
  for (let at; place && (at = stack.indexOf(place, from)) >= 0;) {
    kept += stack.slice(from, Math.max(stack.lastIndexOf('\n', at), 0)).replace(CARRIER, '');
    from = stack.indexOf('\n', at);
    if (from < 0) return kept;
  }
  return kept + stack.slice(from);
}
