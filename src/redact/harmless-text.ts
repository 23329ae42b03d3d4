import { KEY_HINT } from './vendor-keys';

/** Matches every string that may need escaping or hold a built-in secret, vendors' keys aside. */
const NEEDS_CARE =
  // eslint-disable-next-line no-control-regex
  /[\0-\x1f"\\=\x7f-\x9f\u061c\u200e-\u2069\ud800-\udfff]|:[ /']|eyJ|--|bearer |basic |[2-6]\d\d\d[\d -]{11}/i;

/** No key or card number is this short, and a loop is done before a regular expression starts. */
const SHORT = 14;

/** A quick test that most strings pass, and that saves them escaping and redaction. */
export function isHarmless(text: string): boolean {
  if (text.length > SHORT) return !NEEDS_CARE.test(text) && !KEY_HINT.test(text);
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    // Every escape and short secret has a control, space, quote, `:`, `=`, `\` or non-ASCII in it.
    if (code < 40 || code > 126 || code === 58 || code === 61 || code === 92)
      return !NEEDS_CARE.test(text);
  }
  return true;
}
