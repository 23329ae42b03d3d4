import { hasMethod, tagOf, type UserValue } from '../reflect/reflection';
import { perPrototype, type Entry, type Shape } from './shape';

const OPAQUE_TAG = /^(Weak|Promise$|Window$|global$)|(Generator|Iterator|Stream)$/;

/** Told by methods alone, so that no getter of a user's class runs. */
const familyOf = perPrototype((prototype) => {
  const has = (key: string): boolean => hasMethod(prototype, key);
  if (has('then') || (has('subscribe') && has('pipe'))) return 'lazy';
  if (has('pipe') && has('on')) return 'stream';
  if ('nodeType' in prototype && 'nodeName' in prototype) return 'node';
  return has('toJSON') ? 'json' : 'other';
});

function summary(...details: unknown[]): Shape {
  const isShown = (detail: unknown): boolean =>
    typeof detail === 'number' || (typeof detail === 'string' && detail !== '');
  return { kind: 'summary', details: details.filter(isShown) };
}

function collection(object: UserValue, isKeyed: boolean, maxItems: number): Shape {
  const values: unknown[] = [];
  let seen = 0;
  for (const value of object) {
    // Headers and FormData have no size, and must be counted to the end.
    if (seen++ < maxItems) values.push(value);
    else if (object.size !== undefined) break;
  }
  const size: number = object.size ?? seen;
  return isKeyed
    ? { kind: 'entries', entries: values as Entry[], size }
    : { kind: 'values', values, size };
}

function builtInShape(object: UserValue, maxItems: number): Shape | undefined {
  const tag = tagOf(object);
  switch (tag) {
    case 'Map':
    case 'Headers':
    case 'FormData':
    case 'URLSearchParams':
    case 'Set':
      return collection(object, tag !== 'Set', maxItems);
    case 'Date':
      return { kind: 'text', value: Date.prototype.toJSON.call(object) ?? 'Invalid Date' };
    case 'RegExp':
    case 'URL':
      return { kind: 'text', value: String(object) };
    case 'String':
    case 'Number':
    case 'Boolean':
    case 'BigInt':
      return { kind: 'json', value: object.valueOf() };
    case 'ArrayBuffer':
    case 'SharedArrayBuffer':
    case 'DataView':
      return summary('length', object.byteLength);
    case 'Blob':
    case 'File':
      return summary('length', object.size);
    case 'Request':
    case 'Response':
      return summary(object.method, object.url, object.status);
  }
  if (ArrayBuffer.isView(object)) return summary('length', (object as Uint8Array).length);
  return OPAQUE_TAG.test(tag) ? summary() : undefined;
}

export function instanceShape(object: UserValue, maxItems: number, usesToJson: boolean): Shape {
  const family = familyOf(object);
  const hasOwnMethod = (key: string): boolean =>
    Object.hasOwn(object, key) && hasMethod(object, key);
  if (family === 'lazy' || hasOwnMethod('then')) return summary();
  if (family === 'node') return summary(object.nodeName, object.id && `#${object.id}`);
  if (family === 'stream') {
    // An outgoing request has a path, and so has a file stream.
    const { method, originalUrl, url, path, statusCode } = object;
    return summary(method, originalUrl || url || path, statusCode);
  }
  const builtIn = builtInShape(object, maxItems);
  if (builtIn) return builtIn;
  return usesToJson && (family === 'json' || hasOwnMethod('toJSON'))
    ? { kind: 'json', value: object.toJSON('') }
    : { kind: 'fields' };
}
