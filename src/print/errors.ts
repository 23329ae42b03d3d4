import { axiosEntries } from './axios';
import {
  classOf,
  hasMethod,
  type UserValue,
  isObject,
  nameOf,
  prototypeChain,
  readProperty,
} from '../reflect/reflection';
import { perPrototype, type Entry, type Shape } from './shape';

const STANDARD_KEYS = ['code', 'message', 'name', 'stack', 'cause', 'errors'];
const BRIEF_KEYS = ['message', 'name'];

/** By name, because an error from another realm is no instance of our `Error`. */
export const isError = perPrototype((prototype) =>
  prototypeChain(prototype).some((link) => nameOf(classOf(link)) === 'Error'),
);

/** `toJSON` chooses what an error shows beyond the standard keys, and may leave secrets out. */
function extrasOf(error: UserValue): object {
  try {
    const extras: unknown = hasMethod(error, 'toJSON') ? error.toJSON('') : error;
    return isObject(extras) ? extras : {};
  } catch {
    return {};
  }
}

export function errorShape(error: object, maxItems: number, isBrief: boolean): Shape {
  const read = (key: string): Entry => [key, readProperty(error, key)];
  const entries = (isBrief ? BRIEF_KEYS : STANDARD_KEYS).map(read);
  let unread = 0;
  if (!isBrief && readProperty(error, 'isAxiosError') === true) {
    entries.push(...axiosEntries(readProperty(error, 'config'), readProperty(error, 'response')));
  } else if (!isBrief) {
    const extras = extrasOf(error);
    const ownKeys = Object.keys(extras).filter((key) => !STANDARD_KEYS.includes(key));
    for (const key of ownKeys.slice(0, maxItems)) entries.push([key, readProperty(extras, key)]);
    unread = Math.max(0, ownKeys.length - maxItems);
  }
  const present = entries.filter(([, value]) => value !== undefined);
  return { kind: 'error', entries: present, size: present.length + unread };
}

export function isErrorValue(value: unknown): value is object {
  return isObject(value) && isError(value);
}
