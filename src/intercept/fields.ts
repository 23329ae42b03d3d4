import { findProperty, nameOf, prototypeChain, type Key } from '../values/reflection';
import { findMember, type Host } from './find-member';
import { isLogged } from './imitate';
import { loggedDescriptor } from './logged-descriptor';
import type { Member } from './member';
import { markedKeys } from './metadata';

const MOST_CACHED_FIELDS = 1000;

/** `this.add = this.add.bind(this)` already logs through the method. */
function isBoundWrapper(instance: object, key: Key, value: unknown): boolean {
  const name = nameOf(value);
  if (!name.startsWith('bound ')) return false;
  const prototype: object | null = Object.getPrototypeOf(instance);
  return [key, name.slice('bound '.length)].some((method) =>
    isLogged(findProperty(prototype, method)?.descriptor.value),
  );
}

/** Wraps the function-valued fields of one class's instances. */
export class Fields {
  /** Every marked key, since a field may shadow a marked method. */
  readonly keys: readonly Key[];
  readonly #host: Host;
  readonly #looksAtAll: boolean;
  readonly #members = new Map<Key, Member | undefined>();

  constructor(host: Host) {
    this.#host = host;
    this.#looksAtAll = !!host.scopeOf(host.start).selection.properties;
    this.keys = [...new Set(prototypeChain(host.start).flatMap(markedKeys))];
  }

  wrapAll(instance: object): void {
    for (const key of this.#looksAtAll ? Reflect.ownKeys(instance) : this.keys) {
      if (Object.hasOwn(instance, key)) this.wrap(instance, key);
    }
  }

  /** A frozen instance stays as it is. */
  wrap(instance: object, key: Key): void {
    const descriptor = Object.getOwnPropertyDescriptor(instance, key);
    if (typeof descriptor?.value !== 'function') return;
    if (isBoundWrapper(instance, key, descriptor.value)) return;
    const member = this.#memberFor(key, descriptor);
    const logged = member && loggedDescriptor(member, descriptor, instance);
    if (logged) Reflect.defineProperty(instance, key, logged);
  }

  #memberFor(key: Key, descriptor: PropertyDescriptor): Member | undefined {
    if (this.#members.has(key)) return this.#members.get(key);
    const member = findMember(this.#host, key, { holder: this.#host.start, descriptor }, true);
    // With `properties`, an instance used as a dictionary could bring keys without end.
    if (this.#members.size < MOST_CACHED_FIELDS) this.#members.set(key, member);
    return member;
  }
}
