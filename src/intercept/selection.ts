import type { MemberPattern, MemberSelection } from '../config/options';
import type { Layer } from '../config/settings';
import { globalConfig } from '../config/global';
import { contain } from '../report/failures';
import type { Key } from '../reflect/reflection';
import { matchesPattern } from '../redact/secret-names';

/** What kind of member a key is. Each trait needs the option of the same name. */
export type Traits = Pick<MemberSelection, 'inherited' | 'statics' | 'accessors' | 'properties'>;

/** The nearest layer wins for each option, but exclusions add up. */
export function selectionOf(layers: readonly Layer[]): Layer {
  return Object.assign({}, ...layers, { exclude: layers.flatMap(({ exclude }) => exclude ?? []) });
}

function matchesAny(patterns: readonly MemberPattern[], key: Key): boolean {
  return patterns.some((pattern) =>
    typeof pattern === 'object'
      ? typeof key === 'string' && matchesPattern(key, pattern)
      : pattern === key,
  );
}

export function isExcluded({ exclude = [] }: Layer, key: Key): boolean {
  return matchesAny(exclude, key);
}

/** Whether `methods` picks a member that has no mark. */
export function isSelected(selection: Layer, key: Key, traits: Traits): boolean {
  const { methods = 'marked', onLoggingError = globalConfig.settings.onLoggingError } = selection;
  const isInReach = Object.entries(traits).every(
    ([option, applies]) => !applies || selection[option as keyof Traits],
  );
  if (!isInReach || methods === 'marked') return false;
  if (typeof methods !== 'function') return methods === 'all' || matchesAny(methods, key);
  return contain({ onLoggingError }, 'methods', false, () => methods(key));
}
