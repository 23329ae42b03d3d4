import { readPassively } from '../reflect/passive';
import { isObject } from '../reflect/reflection';
import { typeNameOf } from '../reflect/per-prototype';
import type { Redactor } from './redactor';

/** A flag, header, variable or setting. A run of digits makes it an id. */
const NAME = /^-{0,2}(?!.*\d{4})[a-z][\w.:-]{1,63}$/i;
const HEADER = /^[A-Z][a-z]|-/;
/** Beside `value`: `{ property: 'password', value }`, and AWS's `{ Name, Value }`. */
const NAMING_KEYS = 'property name key field path Name Key ParameterKey'.split(' ');

/** Whether a name hides this value. Some values cannot be secrets under any name. */
export function hidesUnder(name: string, value: unknown, redactor: Redactor): boolean {
  if (isObject(value)) return typeNameOf(value) !== 'Date';
  if (typeof value === 'string') return value !== '';
  return typeof value === 'bigint' || (typeof value === 'number' && !redactor.isCountName(name));
}

/** Whether a value is itself the name of a secret, as `'JWT_SECRET'` is. */
export function namesSecret(value: unknown, redactor: Redactor): value is string {
  return (
    typeof value === 'string' && value.length < 67 && NAME.test(value) && redactor.isSecret(value)
  );
}

/**
 * Whether the item before it gives an item of a list away: a flag such as `--password`, the name
 * in a pair, or a header in a flat list of names and values.
 */
export function followsSecretName(
  previous: string,
  item: unknown,
  index: number,
  size: number,
  redactor: Redactor,
): boolean {
  const isNamed =
    previous[0] === '-'
      ? typeof item !== 'string' || !item.startsWith('--')
      : index % 2 === 1 && size % 2 === 0 && (size === 2 || HEADER.test(previous));
  return isNamed && namesSecret(previous, redactor) && hidesUnder(previous, item, redactor);
}

/** The secret name that an object gives to its `value`, if any. */
export function secretNameBeside(object: object, redactor: Redactor): string | undefined {
  for (const key of NAMING_KEYS) {
    const name: unknown = Object.hasOwn(object, key) && readPassively(object, key);
    if (typeof name === 'string' && redactor.isSecret(name)) return name;
  }
  return undefined;
}
