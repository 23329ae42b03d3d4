import {
  findProperty,
  isFunction,
  isRootPrototype,
  prototypeChain,
  type AnyFunction,
  type Key,
} from '../../reflect/reflection';
import { findMember, type Host } from '../find-member';
import { imitate } from '../imitate';
import { loggedDescriptor } from '../logged-descriptor';
import type { Member } from '../member';

/** A thin subclass whose prototype takes the wrappers, so that the user's is never changed. */
export function createStandIn(original: AnyFunction): AnyFunction {
  // A class returned from an arrow function has no name for a stack trace or inspector to show.
  const standIn = ((parent: ObjectConstructor) => class extends parent {})(original as never);
  Object.defineProperty(standIn, 'name', { value: original.name });
  return standIn as unknown as AnyFunction;
}

/** Calls whatever `parent` has under the key by then, so that a spy on a prototype is reached. */
function forwarder(parent: object, key: Key, first: AnyFunction, member?: Member): AnyFunction {
  const prepare = (value: unknown): AnyFunction =>
    (member && loggedDescriptor(member, { value })?.value) ?? value;
  let seen: unknown = first;
  let target = prepare(first);
  return imitate(target, (receiver, args) => {
    const current: unknown = Reflect.get(parent, key);
    if (current !== seen) target = prepare((seen = current));
    return Reflect.apply(target, receiver, args);
  });
}

/**
 * Puts wrappers on a stand-in's prototype, leaving out the keys in `done` and adding to them.
 *
 * Frameworks scan a prototype in order, and NestJS matches routes in that order. So that wrapped
 * methods do not jump the queue, all members of `copied` are repeated here, and so are the
 * inherited methods that have metadata and come before a wrapped one.
 */
export function installWrappers(host: Host, done: Set<Key>, copied?: object): void {
  const prototype = host.start;
  const parent: object = Object.getPrototypeOf(prototype);
  const install = (key: Key, descriptor: PropertyDescriptor): void => {
    Reflect.defineProperty(prototype, key, descriptor);
  };
  const holders = prototypeChain(prototype).filter((link) => !isRootPrototype(link));
  let waiting: [Key, PropertyDescriptor][] = [];

  for (const key of new Set(holders.flatMap(Reflect.ownKeys))) {
    if (key === 'constructor' || done.has(key)) continue;
    const found = findProperty(prototype, key)!;
    const { holder, descriptor } = found;
    const member = findMember(host, key, found, false);
    const logged = member && loggedDescriptor(member, descriptor);
    if (logged) done.add(key);

    if (holder === copied || holder === prototype) {
      install(key, logged ?? descriptor);
    } else if (!isFunction(descriptor.value)) {
      if (logged) install(key, logged);
    } else if (logged || Reflect.getOwnMetadataKeys(descriptor.value).length > 0) {
      const value = forwarder(parent, key, descriptor.value, member);
      waiting.push([key, { ...descriptor, value }]);
      if (!logged) continue;
      for (const entry of waiting) install(...entry);
      waiting = [];
    }
  }
}
