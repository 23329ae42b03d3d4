import { escapeRegExp } from '../redact/redactor';

/** Kept for its stack, which says where this library's code lies. */
const HERE = new Error();

/** The folder of this module's source, or the built core. A user's bundle is neither. */
const OWN_PLACE = /[^\s(@]*(?:[\\/]src[\\/](?=print[\\/]own-frames\.)|callscribe-core\.js)/;
/** What carries the context or span from our wrapper to the method. */
const CARRIER =
  /(?:\n +at (?:AsyncLocalStorage\w*\.(?:run|with)|\w*Context(?:API|Manager)\.with) .*){0,4}/;

let place: string | undefined;
let ownFrames: RegExp;

/** The stack without the frames that logging added, where they can be told from the program's. */
export function withoutOwnFrames(stack: string): string {
  if (place === undefined) {
    place = OWN_PLACE.exec(`${HERE.stack}`)?.[0] ?? '';
    ownFrames = new RegExp(`${CARRIER.source}\\n(?: +at |\\S*@).*${escapeRegExp(place)}.*`, 'g');
  }
  return place && stack.includes(place) ? stack.replace(ownFrames, '') : stack;
}
