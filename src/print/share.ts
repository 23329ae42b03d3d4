import { isObject } from '../reflect/reflection';
import type { Leaves } from './leaves';
import { MARKER_LENGTH } from './limits';

/** Each round can free more room, but prints the large values again. */
const ROUNDS = 4;
/** So many are shown however small `total` is. */
const FEWEST_SHOWN = 8;

/**
 * Prints the first of `values` within one `total`. Each gets an equal share, and what the small
 * ones leave goes to the large. Primitives go first, so that a lone object is printed only once.
 */
export function shareTotal<Out>(
  leaves: Leaves,
  values: readonly unknown[],
  print: (index: number) => Out,
): Out[] {
  const { total, items } = leaves.policy.limits;
  const count = Math.min(values.length, items, Math.max(FEWEST_SHOWN, total / MARKER_LENGTH) | 0);
  const printed = new Array<Out>(count);
  /** The share that each value was cut to, or `total` once it fits. */
  const shares = new Array<number>(count);
  let left = total - 2 * count;
  for (let round = 0, open = count; round < ROUNDS && open > 0; round++) {
    for (let index = 0; index < count; index++) {
      // Where several are cut, each brings a marker.
      const share = Math.max(((left / open) | 0) - (open > 1 ? MARKER_LENGTH : 0), 1);
      if (shares[index] * 1.1 >= share || (round === 0 && isObject(values[index]))) continue;
      const { cuts } = leaves;
      leaves.room = shares[index] = share;
      printed[index] = print(index);
      if (leaves.cuts !== cuts) continue;
      left -= share - leaves.room;
      shares[index] = total;
      if (--open === 0) break;
    }
  }
  return printed;
}
