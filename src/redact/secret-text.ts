import { CARD_NUMBER, isCardNumber } from './card-numbers';
import { findNamedValues, type IsSecret, type Range } from './named-values';
import { GENERATED, KEY_HINT, KEY_OR_HASH } from './vendor-keys';

/** Where the secret lies in a match. `isOpen` says that the match may go on past a cut. */
type Locate = (match: string[], isOpen: boolean) => Range | false;

// Each pattern consumes what it scans or looks a fixed distance ahead, so all run in linear time.
const URL_CREDENTIALS = /(:\/\/[^\s/:[]*:)(?!\d+[/?#])([^\s@]*)(?=(?:([^\s/?#"]*)@)?)/g;
const AUTHORIZATION = /((bearer|basic)[ \t](?<=(?:\b|\\[nrt])\2.)[ \t]*)([^\s"',;]*)/gi;
const WEB_TOKEN = /eyJ[\w-]*(?:\.[\w-]*){0,4}/g;

const PROSE_AFTER_BEARER = /^(tokens?|of|is|auth[a-z]*|scheme|header)\W?$/i;
const PROSE_AFTER_BASIC = /^[A-Z]?[a-z-]*\W?$/;

/**
 * Finds the built-in kinds of secret. When `text` is the head of a longer string, whatever
 * might be a secret that runs past its end counts as one.
 */
export function findSecrets(text: string, isHead: boolean, isSecret: IsSecret): Range[] {
  const ranges = findNamedValues(text, isSecret);
  const scan = (pattern: RegExp, locate: Locate): void => {
    pattern.lastIndex = 0;
    for (let match; (match = pattern.exec(text));) {
      const range = locate(match, isHead && pattern.lastIndex === text.length);
      if (range) ranges.push([match.index + range[0], match.index + range[1]]);
    }
  };
  // A password may have an `@` in it, so it runs on to the last one before the host.
  scan(URL_CREDENTIALS, ([all, user, , rest], isOpen) => {
    return (isOpen || rest !== undefined) && [user.length, (all + (rest ?? '')).length];
  });
  scan(AUTHORIZATION, ([all, prefix, scheme, credential]) => {
    const prose = /^basic/i.test(scheme) ? PROSE_AFTER_BASIC : PROSE_AFTER_BEARER;
    return !prose.test(credential) && [prefix.length, all.length];
  });
  scan(WEB_TOKEN, ([all], isOpen) => (isOpen || /\.(eyJ|.*\.)/.test(all)) && [0, all.length]);
  if (KEY_HINT.test(text)) scan(KEY_OR_HASH, ([all]) => GENERATED.test(all) && [0, all.length]);
  scan(CARD_NUMBER, ([first, rest]) => isCardNumber(first + rest) && [0, (first + rest).length]);
  return ranges;
}
