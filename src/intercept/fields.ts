import { constructorReads, passedMembers } from '../reflect/class-source';
import { classOf, findProperty, nameOf, prototypeChain, type Key } from '../reflect/reflection';
import { findMember, type Host } from './find-member';
import { isLogged } from './imitate';
import { loggedDescriptor } from './logged-descriptor';
import type { Member } from './member';
import { markedKeys } from './metadata';

const MOST_CACHED_FIELDS = 1000;

/** Wraps the function-valued fields of one class's instances. */
export class Fields {
  /** Every marked key, since a field may shadow a marked method. */
  readonly #markedKeys: readonly Key[];
  readonly #host: Host;
  readonly #looksAtAll: boolean;
  readonly #members = new Map<Key, Member | undefined>();
  #passedAround: Set<Key> | undefined;
  #reads: Map<Key, boolean> | undefined;

  constructor(host: Host) {
    this.#host = host;
    this.#looksAtAll = !!host.scopeOf(host.start).selection.properties;
    this.#markedKeys = [...new Set(prototypeChain(host.start).flatMap(markedKeys))];
  }

  /**
   * For fields that cannot wait for the finished instance: `lateKeys`, and those that the
   * constructor hands out. Where a compiler assigns fields, a setter wraps them as they arrive.
   */
  interceptAssignments(lateKeys: readonly Key[]): void {
    const prototype = this.#host.start;
    const wrap = this.wrap.bind(this);
    for (const key of this.#markedKeys) {
      if (key in prototype || !(lateKeys.includes(key) || this.#isHandedOut(key))) continue;
      Reflect.defineProperty(prototype, key, {
        configurable: true,
        set(this: object, value: unknown) {
          const field = { value, writable: true, enumerable: true, configurable: true };
          Object.defineProperty(this, key, field);
          wrap(this, key);
        },
      });
    }
  }

  /** A listener that the constructor has added could never be removed if it were swapped now. */
  wrapFinished(instance: object): void {
    for (const key of this.#looksAtAll ? Reflect.ownKeys(instance) : this.#markedKeys) {
      if (Object.hasOwn(instance, key) && !this.#isHandedOut(key)) this.wrap(instance, key);
    }
  }

  /** A frozen instance stays as it is. */
  wrap(instance: object, key: Key): void {
    const descriptor = Object.getOwnPropertyDescriptor(instance, key);
    if (typeof descriptor?.value !== 'function') return;
    if (this.#callsLoggedMethod(key, nameOf(descriptor.value))) return;
    const member = this.#memberFor(key, descriptor);
    const logged = member && loggedDescriptor(member, descriptor, instance);
    if (logged) Reflect.defineProperty(instance, key, logged);
  }

  /** Whether any code of the class hands the field out, which a constructor may set off. */
  isPassedAround(key: Key): boolean {
    return (this.#passedAround ??= passedMembers(classOf(this.#host.start) as object)).has(key);
  }

  #constructorReads(): Map<Key, boolean> {
    return (this.#reads ??= constructorReads(classOf(this.#host.start) as object));
  }

  #isHandedOut(key: Key): boolean {
    return this.#constructorReads().get(key) === true;
  }

  /** `this.add = this.add.bind(this)`, or `debounce(this.add)`, already logs through the method. */
  #callsLoggedMethod(key: Key, name: string): boolean {
    const isMethod = (method: Key): boolean =>
      isLogged(findProperty(this.#host.start, method)?.descriptor.value);
    if (name.startsWith('bound ')) return isMethod(key) || isMethod(name.slice('bound '.length));
    return this.#constructorReads().has(key) && isMethod(key);
  }

  #memberFor(key: Key, descriptor: PropertyDescriptor): Member | undefined {
    if (this.#members.has(key)) return this.#members.get(key);
    const member = findMember(this.#host, key, { holder: this.#host.start, descriptor }, true);
    // With `properties`, an instance used as a dictionary could bring keys without end.
    if (this.#members.size < MOST_CACHED_FIELDS) this.#members.set(key, member);
    return member;
  }
}
