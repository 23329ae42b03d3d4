import { holdings, unwrapped } from '../reflect/passive';
import { isFunction, isObject } from '../reflect/reflection';
import { showCollection } from './collections';
import { passiveFactsOf } from './kinds';

/** Machinery that prints less than this is no flood, and may as well be shown. */
const LARGE = 500;
const MOST_OBJECTS = 150;
const MOST_KEYS = 100;
/** The items of a list are alike, so a few tell what the rest hold. */
const MOST_ITEMS = 5;
/** Entities may have a few arrow-function fields between them. */
const MOST_ARROW_FIELDS = 3;

/** In a construct line, this is a dependency rather than a value. */
export function holdsObjects(instance: object): boolean {
  return holdings(instance, MOST_KEYS).some(
    ([, held]) => isObject(held) && passiveFactsOf(held).type !== 'Date',
  );
}

/**
 * Tells clients, managers and services from data by structure: machinery is large, and has
 * functions below its top level, or a stream or observable. The search runs no getter.
 *
 * A class with no methods, such as a command or a row, only carries the instances that it holds,
 * and each of those is judged by itself.
 */
export function isMachinery(instance: object, ancestors: readonly object[]): boolean {
  const { hasMethods } = passiveFactsOf(instance);
  const seen = new Set(ancestors);
  const holders = [instance];
  const arrowFields = new Set<string>();
  let size = 0;
  let isWired = false;
  let hasRows = false;
  for (let index = 0; index < holders.length && index < MOST_OBJECTS; index++) {
    const holder = holders[index];
    const isList = Array.isArray(holder);
    const { isPlain, kind } = passiveFactsOf(holder);
    const isContainer = isList || isPlain || kind?.show === showCollection;
    const sizeBefore = size;
    for (const [key, value] of holdings(holder, isList ? MOST_ITEMS : MOST_KEYS)) {
      size += key.length + (typeof value === 'string' ? value.length + 6 : 8);
      if (isFunction(value) && index > 0) {
        if (isContainer) isWired = true;
        else arrowFields.add(key);
      }
      if (!isObject(value) || seen.has(value)) continue;
      seen.add(value);
      const held = unwrapped(value);
      const facts = passiveFactsOf(held);
      if (Array.isArray(held) || facts.isPlain || facts.kind?.show === showCollection) {
        // Listing the keys of a Vue component draws a warning.
        if (!('$el' in held)) holders.push(held);
      } else if (hasMethods) {
        if (facts.kind?.isLive) return true;
        if (!facts.kind) holders.push(held);
        hasRows ||= isContainer && !isPlain;
      }
    }
    if (isList)
      size += ((size - sizeBefore) * Math.max(holder.length - MOST_ITEMS, 0)) / MOST_ITEMS;
    if (size > LARGE && (isWired || arrowFields.size > MOST_ARROW_FIELDS)) return true;
  }
  return size > LARGE && arrowFields.size > 0 && !hasRows;
}
