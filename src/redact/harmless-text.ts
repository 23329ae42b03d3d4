import type { IsSecret } from './named-values';
import { IN_QUERY } from './secret-names';
import { KEY_HINT } from './vendor-keys';

/** Matches every string that may need escaping or hold a built-in secret, keys and queries aside. */
const NEEDS_CARE =
  // eslint-disable-next-line no-control-regex
  /[\0-\x1f"\\\x7f-\x9f\u061c\u200e-\u2069\ud800-\udfff]|:(?:[ ']|\/\/[^/:]*:)| =|eyJ|--|bearer |basic |[2-6]\d\d\d[\d -]{11}/i;

/** No key is this short, and a loop is done before a regular expression starts. */
const SHORT = 18;
const SHORTEST_CARD = 15;
const LONGEST_NAME = 64;

/** True for all that a name can have in it, and false for all that can come before one. */
function mayBeInName(code: number): boolean {
  if (code < 45) return code === 37 || code === 43;
  return code < 58 || (code > 64 && code < 123 && code !== 96);
}

function needsCare(text: string, isSecret: IsSecret): boolean {
  if (NEEDS_CARE.test(text)) return true;
  for (let end = 0; (end = text.indexOf('=', end + 1)) > 0;) {
    let start = end;
    while (start > 0 && end - start <= LONGEST_NAME && mayBeInName(text.charCodeAt(start - 1)))
      start--;
    if (end - start > LONGEST_NAME || isSecret(text.slice(start, end), IN_QUERY)) return true;
  }
  return false;
}

/** A quick test that most strings pass, and that saves them escaping and redaction. */
export function isHarmless(text: string, isSecret: IsSecret): boolean {
  if (text.length > SHORT) return !needsCare(text, isSecret) && !KEY_HINT.test(text);
  for (let index = 0, previous = 0, signs = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    // Every escape and short secret has a control, quote, `:`, `=`, `\` or non-ASCII in it, or the
    // space after `bearer`, `basic` or a flag, or a card's digits, or the `yJ` of a web token.
    const isSuspect =
      code > 61
        ? code === 92 || code > 126 || (code === 74 && previous === 121)
        : code === 32
          ? (previous | 32) === 114 || (previous | 32) === 99 || signs > 0
          : code < 40 || code === 58 || code === 61 || ++signs >= SHORTEST_CARD;
    if (isSuspect) return !needsCare(text, isSecret);
    previous = code;
  }
  return true;
}
