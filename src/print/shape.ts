import { classOf, nameOf, tagOf } from '../reflect/reflection';

export type Entry = [key: unknown, value: unknown];

/** What an object that is neither plain nor an array has to show. */
export type Shape =
  /** Its own enumerable properties. */
  | { kind: 'fields' }
  /** One value that stands for it: the text of a date, or what `toJSON` returned. */
  | { kind: 'text' | 'json'; value: unknown }
  /** A few words, for what is too large to print or would be consumed by it. */
  | { kind: 'summary'; details: unknown[] }
  /** The first of `size` values. */
  | { kind: 'values'; values: unknown[]; size: number }
  /** The first of `size` entries of a collection, or properties of an error. */
  | { kind: 'entries' | 'error'; entries: Entry[]; size: number };

/** Looks a fact up once per prototype. */
export function perPrototype<Fact>(find: (prototype: object) => Fact): (object: object) => Fact {
  const facts = new WeakMap<object, Fact>();
  return (object) => {
    const prototype: object = Object.getPrototypeOf(object) ?? Object.prototype;
    let fact = facts.get(prototype);
    if (fact === undefined) facts.set(prototype, (fact = find(prototype)));
    return fact;
  };
}

export const typeNameOf = perPrototype(
  (prototype) => nameOf(classOf(prototype)) || tagOf(prototype),
);
