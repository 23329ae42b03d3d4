const WORD = /\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{L}+|\d+/gu;

/**
 * Matched against the letters alone, so `apikey` and `X-Api-Key` are alike. Some tokens only mark
 * a place, but not every `...PageToken`: Facebook's grants access.
 */
const SECRET_LETTERS =
  /pass(w(or)?d|phrase|code)|secret(?!ar|io)|cookie|credential|authorization|basicauth|cardnumber|creditcard|(api|private|access|signing|encryption|master)key|(?<!(^|next|prev.*)page|^next|continuation|idempotency)token$|^(access|refresh|auth|api|id)?tokens$|(?<!pos)sess(ion)?ids?$|^connectsid$|(stripe|webhook)signature$|(recovery|backup|seed)(code|phrase)s?$/;

/** Short words that are harmless inside longer ones (`compass`) or before others (`tokenCount`). */
const SECRET_WORDS =
  / (pwd|t?otp|cv[vc]|ssn|jwt|mnemonic) | (pass|o?auth|salt|pepper) ((hash|header|key|code|\d+) )?$| token (?!$|count|type|limit|length|usage|id |index|expir|url|endpoint)/;

/**
 * Matched against the name as it is written. In the environment, a `STRIPE_KEY` is secret unless
 * it says what else it is. The hyphen tells `x-hub-signature-256` from `methodSignature`.
 */
const SECRET_SPELLING =
  /^(?!(.*_)?(PUBLI|(PRIMARY|FOREIGN|CACHE|SORT|PARTITION)_KEY))[^a-z]+_KEYS?(_\d+|_LIVE|_TEST)?$|\w(-([Ss]ig(nature)?|[Hh]mac)|[-_](SIGNATURE|HMAC))([-_]\w*\d)?$/;

const COUNT_WORDS =
  /^ (min|max|num) | (count|length|size|limit|attempts|retries|failures|ttl|age|expir.*|at|ms|seconds) $/;

/** Keys are user data. The telling words of an overlong one are at its ends. */
const EDGE_LENGTH = 128;

export type NamePatterns = readonly (string | RegExp)[];

/** `X-Api-Key` becomes ` x api key `, so that a search for ` api key ` finds whole words. */
function spacedWords(name: string): string {
  return ` ${(name.replace(/%\d./g, ' ').match(WORD) ?? [name]).join(' ').toLowerCase()} `;
}

/** A test that keeps no `lastIndex` between calls, whatever the pattern's flags. */
export function matchesPattern(text: string, pattern: RegExp): boolean {
  return text.search(pattern) >= 0;
}

/** A string matches the whole name in any spelling, or with `inPart` some of its words. */
function isListed(name: string, words: string, patterns: NamePatterns, inPart?: boolean): boolean {
  return patterns.some((pattern) => {
    if (typeof pattern !== 'string') return matchesPattern(name, pattern);
    const listed = spacedWords(pattern);
    return (
      (inPart && words.includes(listed)) || words.replace(/ /g, '') === listed.replace(/ /g, '')
    );
  });
}

/** `signature` is a secret in a URL. As a property it is a method's or a letter's. */
export const IN_QUERY = 1;
/** A number under `passwordLength` is a count. */
export const UNLESS_NUMBER = 2;
export const ALWAYS = 3;

/** How secret a name's value is: one of the levels above, or 0. */
export function secrecyOf(name: string, keys: NamePatterns, allow: NamePatterns): number {
  const edges =
    name.length > 2 * EDGE_LENGTH
      ? `${name.slice(0, EDGE_LENGTH)} ${name.slice(-EDGE_LENGTH)}`
      : name;
  const words = spacedWords(edges);
  if (isListed(name, words, allow)) return 0;
  if (isListed(name, words, keys, true)) return ALWAYS;
  if (
    SECRET_LETTERS.test(words.replace(/[ \d]/g, '')) ||
    SECRET_WORDS.test(words) ||
    SECRET_SPELLING.test(edges)
  )
    return COUNT_WORDS.test(words) ? UNLESS_NUMBER : ALWAYS;
  return /^ sig(nature)? $/.test(words) ? IN_QUERY : 0;
}
