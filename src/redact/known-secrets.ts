import { holdings, unwrapped } from '../reflect/passive';
import { isObject } from '../reflect/reflection';
import type { Range } from './named-values';

/** Strings that a call's arguments hid, to hide wherever else they turn up. Never changed. */
export type KnownSecrets = readonly string[] | undefined;

/** Shorter strings turn up in other text by chance. */
export const SHORTEST_SECRET = 6;
/** Over a call and all its callers. The oldest go first. */
const MOST_SECRETS = 256;
/** How much of one hidden object is searched for strings. */
const MOST_HOLDINGS = 32;

export function withSecret(secrets: KnownSecrets, text: string): KnownSecrets {
  if (text.length < SHORTEST_SECRET || secrets?.includes(text)) return secrets;
  return secrets ? [...secrets.slice(1 - MOST_SECRETS), text] : [text];
}

/** The strings in a hidden value, nearest the top first. */
export function stringsIn(hidden: unknown): string[] {
  const values = [hidden];
  try {
    for (const value of values) {
      if (!isObject(value)) continue;
      const room = MOST_HOLDINGS - values.length;
      if (room > 0) for (const [, held] of holdings(unwrapped(value), room)) values.push(held);
    }
  } catch {
    // What cannot be read here cannot be printed elsewhere.
  }
  return values.filter((value) => typeof value === 'string');
}

/** Adds the place of each secret that begins in the first `length` characters. */
export function addOccurrences(
  ranges: Range[],
  secrets: readonly string[],
  text: string,
  length: number,
): void {
  for (const secret of secrets) {
    const head = text.slice(0, length + secret.length);
    for (let at = head.indexOf(secret); at >= 0; at = head.indexOf(secret, at + secret.length)) {
      ranges.push([at, at + secret.length]);
    }
  }
}
