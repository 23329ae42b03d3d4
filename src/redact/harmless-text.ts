/** Matches every string that may need escaping or hold a built-in kind of secret. */
const NEEDS_CARE =
  // eslint-disable-next-line no-control-regex
  /[\0-\x1f"\\=\x7f-\x9f\u061c\u200e-\u2069\ud800-\udfff]|:\/\/|eyJ|-----|b(?:earer|asic) |(?:authorization|cookie): |: ?'/i;

/** Every escape and every built-in secret has one of these ASCII characters in it. */
const IS_TELLING = Uint8Array.from({ length: 127 }, (_, code) =>
  Number(code <= 32 || `"'\\=/J`.includes(String.fromCharCode(code))),
);

/** Up to here, a loop is done before a regular expression has started. */
const SHORT = 20;

/** A quick test that most strings pass, and that saves them escaping and redaction. */
export function isHarmless(text: string): boolean {
  if (text.length > SHORT) return !NEEDS_CARE.test(text);
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 127 || IS_TELLING[code] === 1) return !NEEDS_CARE.test(text);
  }
  return true;
}
