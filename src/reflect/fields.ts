import { isObject, readProperty } from './reflection';

/** Like spreading the objects into one, except that a getter that throws costs only its field. */
export function mergeFields(...sources: unknown[]): Record<string, unknown> {
  const entries: [string, unknown][] = [];
  for (const source of sources.filter(isObject)) {
    for (const key of Object.keys(source)) {
      const value = readProperty(source, key);
      if (value !== undefined) entries.push([key, value]);
    }
  }
  return Object.fromEntries(entries);
}
