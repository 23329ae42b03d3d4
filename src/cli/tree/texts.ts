import { clip, isFields, toJson } from '../read/values';
import type { ValueTexts } from '../requests/call';

function value(item: unknown): string {
  return clip(typeof item === 'string' ? item : toJson(item));
}

/** Values as `TreeFormatter` shows them: strings bare, and errors without their stack. */
export const TREE_TEXTS: ValueTexts = {
  value,
  args: (args) => (isFields(args) ? clip(Object.values(args).map(value).join(', ')) : value(args)),
  error(error) {
    if (!isFields(error) || typeof error.message !== 'string') return value(error);
    const type = error.type ?? error.name;
    return typeof type === 'string' ? clip(`${type}: ${error.message}`) : value(error);
  },
};
