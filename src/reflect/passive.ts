import {
  classOf,
  findProperty,
  isObject,
  nameOf,
  readProperty,
  sourceOf,
  type UserValue,
} from './reflection';

export type Reader = (object: object, key: PropertyKey) => UserValue;

export const GETTER = '[Getter]';

/** The prototype of the global class of this name. */
export function platformPrototype(name: string): UserValue {
  return (globalThis as UserValue)[name]?.prototype;
}

/** Reads a property, but runs only the platform's getters: native ones, or a global class's. */
export const readPassively: Reader = (object, key) => {
  const { holder, descriptor } = findProperty(object, key as string) ?? {};
  const get = descriptor?.get;
  if (!get) return descriptor?.value;
  const isNative = /^[^{]*\{\s*\[native/.test(sourceOf(get)) && !nameOf(get).startsWith('bound');
  const isPlatform = isNative || platformPrototype(nameOf(classOf(holder!))) === holder;
  return isPlatform ? readProperty(object, key) : GETTER;
};

/** The object behind Vue's reactive proxies, since reading through one subscribes to it. */
export function unwrapped(object: UserValue): object {
  try {
    // A Proxy of another kind may answer any key, but hardly with a boolean and then an object.
    for (let layers = 4; layers-- > 0 && typeof object.__v_isReactive === 'boolean';) {
      if (isObject(object.__v_raw)) object = object.__v_raw;
    }
  } catch {
    // A strict Proxy refuses keys that it does not know.
  }
  return object;
}

/** It warns when its keys are listed, or when it is asked for one that it lacks. */
export function isVueComponent(object: UserValue): boolean {
  return '$el' in object && !!object.__v_skip;
}

/** The first things that an object holds, with their keys. No getter runs. */
export function holdings(object: object, most: number): [key: string, value: unknown][] {
  const found: [string, unknown][] = [];
  if (ArrayBuffer.isView(object) || isVueComponent(object)) return found;
  const isArray = Array.isArray(object);
  const keys = isArray ? [...Array(Math.min(object.length, most)).keys()] : Object.keys(object);
  for (const key of keys.slice(0, most)) {
    const value: unknown = Object.getOwnPropertyDescriptor(object, key)?.value;
    found.push([`${key}`, isObject(value) ? unwrapped(value) : value]);
  }
  for (const type of [Map, Set] as UserValue[]) {
    if (!(object instanceof type)) continue;
    for (const [key, value] of type.prototype.entries.call(object))
      if (found.push([typeof key === 'string' ? key : '', value]) > most) break;
  }
  return found;
}
