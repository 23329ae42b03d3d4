import { isObject, readProperty } from './reflection';

/** Adds a property, even one called `__proto__`. */
export function setField(target: object, key: string, value: unknown): void {
  if (key !== '__proto__') (target as Record<string, unknown>)[key] = value;
  else
    Object.defineProperty(target, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
}

/** Like spreading the objects into one, except that a getter that throws costs only its field. */
export function mergeFields(...sources: unknown[]): Record<string, unknown> {
  const merged = {};
  for (const source of sources) {
    if (!isObject(source)) continue;
    for (const key of Object.keys(source)) {
      const value = readProperty(source, key);
      if (value !== undefined) setField(merged, key, value);
    }
  }
  return merged;
}
