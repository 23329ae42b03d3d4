const WORD = /\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{L}+|\d+/gu;

/** Matched against the letters alone, so `apikey` and `X-Api-Key` are alike. */
const SECRET_LETTERS =
  /passw(or)?d|pass(phrase|code)|secret(?!ar|io)|cookie|credential|authorization|cardnumber|creditcard|(api|private|access|signing|encryption|master)key|token$|^(access|refresh|auth|api|id)?tokens$|^(pass|pwd|cvv|ssn)$/;

/** Short words that are harmless inside longer ones (`compass`) or before others (`tokenCount`). */
const SECRET_WORDS =
  / (pwd|otp|cvv|cvc|ssn|jwt) | pass (hash |\d+ )?$| token (?!count|type|limit|length|usage|id |index|expir|url|endpoint)/;

/** Keys are user data. The telling words of an overlong one are at its ends. */
const EDGE_LENGTH = 128;

/** `X-Api-Key` becomes ` x api key `, so that a search for ` api key ` finds whole words. */
function spacedWords(name: string): string {
  return ` ${(name.match(WORD) ?? [name]).join(' ').toLowerCase()} `;
}

/** A test that keeps no `lastIndex` between calls, whatever the pattern's flags. */
export function matchesPattern(text: string, pattern: RegExp): boolean {
  return text.search(pattern) >= 0;
}

export function isSecretName(name: string, extraNames: readonly (string | RegExp)[]): boolean {
  const words = spacedWords(
    name.length > 2 * EDGE_LENGTH
      ? `${name.slice(0, EDGE_LENGTH)} ${name.slice(-EDGE_LENGTH)}`
      : name,
  );
  const joined = words.replaceAll(' ', '');
  return (
    SECRET_LETTERS.test(joined.replace(/\d/g, '')) ||
    SECRET_WORDS.test(words) ||
    extraNames.some((extra) => {
      if (typeof extra !== 'string') return matchesPattern(name, extra);
      const extraWords = spacedWords(extra);
      return words.includes(extraWords) || joined === extraWords.replaceAll(' ', '');
    })
  );
}

export function isCountName(name: string): boolean {
  return / (length|rounds|ttl|attempts|age|count) $/.test(spacedWords(name));
}
