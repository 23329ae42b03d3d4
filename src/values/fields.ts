import { isObject, readProperty } from './reflection';

/** Like spreading the objects into one, except that a getter that throws costs only its field. */
export function mergeFields(...sources: unknown[]): Record<string, unknown> {
  return Object.fromEntries(
    sources
      .filter(isObject)
      .flatMap((source) => Object.keys(source).map((key) => [key, readProperty(source, key)]))
      .filter(([, value]) => value !== undefined),
  );
}
