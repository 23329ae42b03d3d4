import type { Layer } from '../config/settings';
import { isRootPrototype, nameOf, type FoundProperty, type Key } from '../reflect/reflection';
import { Member, type Home } from './member';
import { marksOf, ownMark } from './metadata';
import { isExcluded, isSelected, type Traits } from './selection';

/** A prototype, class or object whose members may be logged. */
export interface Host {
  readonly home: Home;
  /** Where the search for a member's marks begins. */
  readonly start: object;
  /** The selection that governs what `holder` declares, and that holder's traits. */
  scopeOf(holder: object): { selection: Layer; traits: Traits };
}

/** A getter that another decorator or a module system made has some other name. */
export function isDeclaredAccessor({ get, set }: PropertyDescriptor): boolean {
  return /^[gs]et /.test(nameOf(get ?? set));
}

/** The one answer to "is this member logged?", for instances, statics and objects alike. */
export function findMember(
  host: Host,
  key: Key,
  { holder, descriptor }: FoundProperty,
  isField: boolean,
): Member | undefined {
  if (key === 'constructor' || isRootPrototype(holder)) return undefined;
  const marks = marksOf(host.start, key);
  const declared = isField ? undefined : ownMark(holder, key);
  const verdict = marks.find(({ layer, isLeftOut }) => layer ?? isLeftOut);
  const { selection, traits } = host.scopeOf(holder);
  if (verdict?.isLeftOut || declared?.isWrapped || isExcluded(selection, key)) return undefined;

  const isAccessor =
    !('value' in descriptor) && (!!declared?.isAccessor || isDeclaredAccessor(descriptor));
  const memberTraits = { ...traits, accessors: isAccessor, properties: isField };
  if (!verdict && !isSelected(selection, key, memberTraits)) return undefined;
  // A field that shadows a method takes the same parameters.
  const source = isField ? marks.find((mark) => mark.source)?.source : declared?.source;
  return new Member(key, host.home, marks, source, isAccessor);
}
