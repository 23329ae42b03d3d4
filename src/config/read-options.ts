import { mergeFields } from '../reflect/fields';
import { hasProperties } from '../reflect/reflection';
import { nearestName } from './nearest-name';
import { CLASS_RULES, CONFIG_RULES, isOptionsObject, type Rules } from './rules';
import { warnOnce } from './warn-once';

export function fail(message: string): never {
  throw new TypeError(`callscribe: ${message}`);
}

function describe(value: unknown): string {
  if (hasProperties(value)) return Array.isArray(value) ? 'this array' : `this ${typeof value}`;
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

/** A key that is spelt right but misplaced, such as `args` for `include.args`, or else the nearest. */
function suggestion(key: string, rules: Rules): string {
  const group = Object.keys(rules).find((name) => Object.hasOwn(rules[name].keys ?? {}, key));
  return group ? `${group}.${key}` : nearestName(key, Object.keys(rules));
}

function readGroup(options: Record<string, unknown>, rules: Rules, prefix: string): object {
  const copy: Record<string, unknown> = {};
  for (const [key, { accepts, expected, keys }] of Object.entries(rules)) {
    const value = options[key];
    if (value === undefined) continue;
    if (!accepts(value)) fail(`"${prefix}${key}" must be ${expected}, not ${describe(value)}.`);
    if (Array.isArray(value)) copy[key] = [...value];
    else if (!isOptionsObject(value)) copy[key] = value;
    else if (keys) copy[key] = readGroup(value, keys, `${prefix}${key}.`);
    else copy[key] = key === 'fields' ? mergeFields(value) : value;
  }
  for (const key of Object.keys(options).filter((name) => !Object.hasOwn(rules, name))) {
    const advice =
      rules === (CONFIG_RULES as Rules) && Object.hasOwn(CLASS_RULES, key)
        ? 'It belongs on @LogClass.'
        : `Did you mean "${prefix}${suggestion(key, rules)}"?`;
    warnOnce(`unknown option "${prefix}${key}". ${advice}`);
  }
  return copy;
}

/** Validates options and copies them, so that later changes to the object have no effect. */
export function readOptions<Options>(options: unknown, rules: Rules<Options>): Options {
  if (!isOptionsObject(options)) fail(`the config must be an object, not ${describe(options)}.`);
  return readGroup(options, rules, '') as Options;
}
