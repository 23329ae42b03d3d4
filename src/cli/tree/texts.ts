import { hasSortedKeys } from '../read/record';
import { clip, isFields, toJson, type Fields } from '../read/values';
import type { ValueTexts } from '../requests/call';

function value(item: unknown): string {
  return clip(typeof item === 'string' ? item : toJson(item));
}

/** Arguments that have lost their order would mislead without their names. */
function args(given: unknown, record: Fields): string {
  if (!isFields(given)) return value(given);
  const names = Object.keys(given);
  const needsNames = names.length > 1 && hasSortedKeys(record);
  return clip(names.map((name) => (needsNames ? `${name}: ` : '') + value(given[name])).join(', '));
}

/** Values as `TreeFormatter` shows them: strings bare, and errors without their stack. */
export const TREE_TEXTS: ValueTexts = {
  value,
  args,
  error(error) {
    if (!isFields(error) || typeof error.message !== 'string') return value(error);
    const type = error.type ?? error.name;
    return typeof type === 'string' ? clip(`${type}: ${error.message}`) : value(error);
  },
};
