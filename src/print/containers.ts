import { numberText } from './number-text';
import { cutMarker, Output } from './output';
import { ruleAt, type Parameters } from './parameters';
import { endingRule, stepInto, type PathRules } from '../redact/paths';
import { AFTER_STRING, distinctKey, FIRST, JOINT_TEXT, LATER, type Joint } from './printed-key';
import { readProperty, UNREADABLE } from '../reflect/reflection';
import type { Entry } from './shape';

/** The first of an object's `size` keys. */
interface KeyList {
  names: string[];
  size: number;
}

type Ruled = 'hide' | 'omit' | undefined;

const NAMING_KEYS = ['property', 'name', 'key', 'field', 'path'];
const { hasOwnProperty } = Object.prototype;

function isJson(value: unknown): boolean {
  return value !== undefined && typeof value !== 'function' && typeof value !== 'symbol';
}

/** Apart from `readProperty`, so that the engine sees only arrays here and keeps it fast. */
function readItem(values: readonly unknown[], index: number): unknown {
  try {
    return values[index];
  } catch {
    return UNREADABLE;
  }
}

/** Walks objects and lists, and stops at the limits. What a value is, the subclass decides. */
export abstract class Containers extends Output {
  protected depth = 0;
  /** The path rules for the value about to be printed. */
  protected paths: PathRules;
  /** Listing keys takes time that grows with their number, so a shared object is listed once. */
  protected wideObjects: WeakMap<object, KeyList> | undefined;

  /** Undefined for what JSON leaves out, unless the place is bare. */
  protected abstract value(value: unknown, isBare: boolean): string | undefined;
  /** An element of a bare list. */
  protected abstract element(value: unknown): string;
  /** Any value as the text of a key. */
  protected abstract label(value: unknown): string;

  /** Own enumerable properties. `for...in` reads them faster than a loop over `Object.keys`. */
  protected fields(object: object): string {
    const wide = this.wideObjects?.get(object);
    if (wide) return this.#wideFields(object, wide);
    const { paths } = this;
    const { limits } = this.policy;
    const maxItems = this.#open() ? limits.items : 0;
    const isUnruled = paths === undefined && this.line.secrets === undefined;
    let text = '';
    let joint: Joint = FIRST;
    let seen = 0;
    let unseen = 0;
    let taken: Set<string> | undefined;
    for (const name in object) {
      if (!hasOwnProperty.call(object, name)) continue;
      if (seen >= maxItems || this.room <= 0) {
        unseen = this.#countKeys(object) - seen;
        break;
      }
      seen++;
      let value: unknown;
      try {
        value = (object as Record<string, unknown>)[name];
      } catch {
        value = UNREADABLE;
      }
      let key = this.key(name);
      if (key.mayClash) key = distinctKey(key, seen, (taken ??= new Set()));
      const isSecret = key.isSecret || this.#isNamedSecret(object, name);
      // Most values are harmless strings and numbers, and take two joins each.
      const isShown = isUnruled && !isSecret;
      if (isShown && typeof value === 'string' && this.printsAsItIs(value, limits.string)) {
        text = text + this.spend(key.beforeString[joint]) + this.spend(value);
        joint = AFTER_STRING;
        continue;
      }
      const prefix = this.spend(key.beforeValue[joint]);
      const printed =
        isShown && typeof value === 'number' && Number.isFinite(value)
          ? this.spend(numberText(value))
          : this.#entry(name, isSecret, value, paths, false);
      if (printed === undefined) {
        this.room += prefix.length;
      } else {
        text = text + prefix + printed;
        joint = LATER;
      }
    }
    return this.#closeObject(text, joint, unseen);
  }

  protected entries(entries: readonly Entry[], size: number, isError: boolean): string {
    const { paths } = this;
    const count = this.#open() ? entries.length : 0;
    const taken = this.isRecord && new Set<string>();
    let text = '';
    let seen = 0;
    for (; seen < count && this.room > 0; seen++) {
      const [given, value] = entries[seen];
      const name = typeof given === 'string' ? given : this.label(given);
      const key = this.key(name);
      const { isSecret, beforeValue } = taken ? distinctKey(key, seen + 1, taken) : key;
      const prefix = this.spend(beforeValue[text ? LATER : FIRST]);
      const printed = this.#entry(name, isSecret, value, paths, isError && name === 'stack');
      if (printed !== undefined) text += prefix + printed;
    }
    return this.#closeObject(text, text ? LATER : FIRST, size - seen);
  }

  /** In a collection, an entry matters even when JSON could not hold its value. */
  protected collectionEntries(entries: readonly Entry[], size: number): string {
    const labelled = entries.map(([key, value]): Entry => [
      key,
      isJson(value) ? value : this.label(value),
    ]);
    return this.entries(labelled, size, false);
  }

  protected array(values: readonly unknown[], size: number, isBare: boolean): string {
    const text = this.list(this.#open() ? values : [], size, isBare);
    this.depth--;
    return text;
  }

  /** With `parameters`, the values are arguments, and each has path rules of its own. */
  protected list(
    values: readonly unknown[],
    size: number,
    isBare: boolean,
    parameters?: Parameters,
  ): string {
    const { paths } = this;
    const separator = isBare && !this.isRecord ? ', ' : ',';
    const count = Math.min(values.length, this.policy.limits.items);
    let text = '';
    let seen = 0;
    for (this.room -= 2; seen < count && this.room > 0; seen++) {
      let ruled: Ruled;
      if (parameters) this.paths = ruleAt(parameters, seen).paths ?? paths;
      else ruled = paths && this.#applyPaths(paths, `${seen}`);
      if (ruled === 'omit') continue;
      const before = text === '' ? '[' : text + this.spend(separator);
      const item = ruled ? this.censor(isBare) : this.#item(readItem(values, seen), isBare);
      text = before + item;
    }
    if (seen >= size) return text === '' ? '[]' : `${text}]`;
    const marker = this.marker(cutMarker(size - seen, 'item'), isBare);
    return `${text === '' ? '[' : text + this.spend(separator)}${marker}]`;
  }

  #item(value: unknown, isBare: boolean): string {
    return isBare ? this.element(value) : (this.value(value, false) ?? this.spend('null'));
  }

  /** Apart from `fields`, where a closure over the object would slow down `for...in`. */
  #wideFields(object: object, { names, size }: KeyList): string {
    const entries = names.map((name): Entry => [
      name,
      this.#isNamedSecret(object, name) ? this.policy.redactor.censor : readProperty(object, name),
    ]);
    return this.entries(entries, size, false);
  }

  #countKeys(object: object): number {
    const keys = Object.keys(object);
    const { items } = this.policy.limits;
    if (keys.length > items) {
      this.wideObjects ??= new WeakMap();
      this.wideObjects.set(object, { names: keys.slice(0, items), size: keys.length });
    }
    return keys.length;
  }

  /** Validators and config lists write `{ property: 'password', value }`. */
  #isNamedSecret(object: object, name: string): boolean {
    return name === 'value' && this.#namesSecret(object);
  }

  #namesSecret(object: object): boolean {
    return NAMING_KEYS.some((key) => {
      const name: unknown = Object.getOwnPropertyDescriptor(object, key)?.value;
      return typeof name === 'string' && this.key(name).isSecret;
    });
  }

  /** Goes one level down, and says whether entries may print there. */
  #open(): boolean {
    return ++this.depth <= this.policy.limits.depth;
  }

  /** The value of an entry, or undefined if the entry is left out. */
  #entry(
    name: string,
    isSecret: boolean,
    value: unknown,
    paths: PathRules,
    isStack: boolean,
  ): string | undefined {
    if (!isJson(value)) return undefined;
    const ruled = paths && this.#applyPaths(paths, name);
    if (ruled === 'omit') return undefined;
    if (isSecret || ruled) return this.censor(false);
    if (isStack && typeof value === 'string') return this.string(value, false, Infinity);
    return this.value(value, false);
  }

  #closeObject(text: string, joint: Joint, unseen: number): string {
    this.depth--;
    if (unseen <= 0)
      return text + this.spend(joint === FIRST ? '{}' : joint === LATER ? '}' : '"}');
    return text + this.spend(`${JOINT_TEXT[joint]}"...":"${cutMarker(unseen, 'key')}"}`);
  }

  /** Either a rule ends at this key, or the rules move on to its value. */
  #applyPaths(paths: NonNullable<PathRules>, key: string): Ruled {
    const inner = stepInto(paths, key);
    const rule = endingRule(inner);
    this.paths = inner.length > 0 ? inner : undefined;
    return rule && (rule.omits ? 'omit' : 'hide');
  }
}
