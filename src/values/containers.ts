import { cutMarker, Output } from './output';
import { endingRule, stepInto, type PathRules } from './paths';
import { readProperty, UNREADABLE } from './reflection';
import type { Entry } from './shape';

const { hasOwnProperty } = Object.prototype;

/** Walks objects and lists, and stops at the limits. What a value is, the subclass decides. */
export abstract class Containers extends Output {
  /** Values to hide wherever they turn up. */
  secrets: readonly unknown[] | undefined;
  protected depth = 0;
  /** The path rules for the value about to be printed. */
  protected paths: PathRules;

  /** Undefined for what JSON leaves out, unless the place is bare. */
  protected abstract value(value: unknown, isBare: boolean): string | undefined;
  /** An element of a bare list. */
  protected abstract element(value: unknown): string;
  /** Any value as the text of a key. */
  protected abstract label(value: unknown): string;

  /** Own enumerable properties. `for...in` reads them faster than a loop over `Object.keys`. */
  protected fields(object: object): string {
    const { paths } = this;
    const maxItems = this.#open() ? this.policy.limits.items : 0;
    let text = '';
    let seen = 0;
    for (const name in object) {
      if (!hasOwnProperty.call(object, name)) continue;
      if (seen >= maxItems || this.room <= 0) {
        return this.#closeObject(text, Object.keys(object).length - seen);
      }
      seen++;
      let value: unknown;
      try {
        value = (object as Record<string, unknown>)[name];
      } catch {
        value = UNREADABLE;
      }
      text = this.#append(text, name, value, paths, false);
    }
    return this.#closeObject(text, 0);
  }

  protected entries(entries: readonly Entry[], size: number, isError: boolean): string {
    const { paths } = this;
    const count = this.#open() ? entries.length : 0;
    let text = '';
    let seen = 0;
    for (; seen < count && this.room > 0; seen++) {
      const [key, value] = entries[seen];
      const name = typeof key === 'string' ? key : this.label(key);
      // In a collection, an entry matters even when JSON could not hold its value.
      const shown = isError ? value : this.#orLabel(value);
      text = this.#append(text, name, shown, paths, isError && name === 'stack');
    }
    return this.#closeObject(text, size - seen);
  }

  protected array(values: readonly unknown[], size: number, isBare: boolean): string {
    const { paths } = this;
    const text = this.#open()
      ? this.list(values, size, isBare, (value, index) => {
          const ruled = paths && this.#applyPaths(paths, `${index}`);
          if (ruled) return ruled === 'hide' ? this.censor(isBare) : undefined;
          return isBare ? this.element(value) : (this.value(value, false) ?? this.spend('null'));
        })
      : this.list([], size, isBare, String);
    this.depth--;
    return text;
  }

  protected list(
    values: readonly unknown[],
    size: number,
    isBare: boolean,
    print: (value: unknown, index: number) => string | undefined,
  ): string {
    const separator = isBare && !this.isRecord ? ', ' : ',';
    const count = Math.min(values.length, this.policy.limits.items);
    let text = this.spend('[');
    let before = '';
    let seen = 0;
    for (; seen < count && this.room > 0; seen++) {
      const item = print(readProperty(values, seen), seen);
      this.room -= separator.length;
      if (item === undefined) continue;
      text += before + item;
      before = separator;
    }
    if (seen < size) text += before + this.marker(cutMarker(size - seen, 'item'), isBare);
    return `${text}]`;
  }

  /** Goes one level down, and says whether entries may print there. */
  #open(): boolean {
    return ++this.depth <= this.policy.limits.depth;
  }

  #append(text: string, name: string, value: unknown, paths: PathRules, isStack: boolean): string {
    if (value === undefined || typeof value === 'function') return text;
    const ruled = paths && this.#applyPaths(paths, name);
    if (ruled === 'omit') return text;
    const key = this.key(name);
    this.room -= key.text.length + 1;
    let printed: string | undefined;
    if (key.isSecret || ruled) printed = this.censor(false);
    else if (isStack && typeof value === 'string') printed = this.string(value, false, Infinity);
    else printed = this.value(value, false);
    if (printed === undefined) return text;
    return (text === '' ? '{' : `${text},`) + key.text + printed;
  }

  #closeObject(text: string, unseen: number): string {
    this.depth--;
    if (unseen <= 0) return text === '' ? this.spend('{}') : text + this.spend('}');
    const marker = this.spend(`"...":"${cutMarker(unseen, 'key')}"}`);
    return text === '' ? `{${marker}` : `${text},${marker}`;
  }

  /** Either a rule ends at this key, or the rules move on to its value. */
  #applyPaths(paths: NonNullable<PathRules>, key: string): 'hide' | 'omit' | undefined {
    const inner = stepInto(paths, key);
    const rule = endingRule(inner);
    this.paths = inner.length > 0 ? inner : undefined;
    return rule && (rule.omits ? 'omit' : 'hide');
  }

  #orLabel(value: unknown): unknown {
    const isJson = value !== undefined && typeof value !== 'function' && typeof value !== 'symbol';
    return isJson ? value : this.label(value);
  }
}
