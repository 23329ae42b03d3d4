import { axiosEntries, isAxiosResponse } from './axios';
import { instanceShape } from './built-ins';
import { Containers } from './containers';
import { errorShape, isError } from './errors';
import { numberText } from './number-text';
import type { Parameters } from './parameters';
import {
  isFunction,
  isObject,
  isPlainObject,
  nameOf,
  UNREADABLE,
  type UserValue,
} from '../reflect/reflection';
import { typeNameOf, type Shape } from './shape';

const LONGEST_TYPE_NAME = 200;

/** The steps that a formatter subclass can override. */
export interface PrintHooks {
  valueToString(value: unknown): string;
  complexObjectToString(object: object): string;
  errorToString(error: object): string;
  isPlainObjectOrArray(value: object): boolean;
}

/** A getter or strict Proxy that throws at these questions must not cost the whole object. */
function plainKind(object: UserValue): 'data' | 'axios' | 'special' {
  try {
    if (isFunction(object.toJSON) || isFunction(object.then)) return 'special';
    return isAxiosResponse(object) ? 'axios' : 'data';
  } catch {
    return 'data';
  }
}

/**
 * Turns any value into bounded, redacted text: the line format, or JSON for a record.
 * It never throws on account of the value and never writes to it.
 */
export class Printer extends Containers {
  hooks: PrintHooks | undefined;
  readonly #ancestors: object[] = [];
  #isInArguments = false;
  /** Carries the place of a value through a hook, which is only given the value. */
  #isBareInHook = true;

  print(value: unknown): string {
    this.#startPiece();
    // A subclass may print an argument on its own, or in a list of its own making.
    if (isObject(value)) this.paths = this.line.pathsOfArgument(value) ?? this.paths;
    return this.value(value, true)!;
  }

  printInstance(object: object): string {
    this.#startPiece();
    return this.#instance(object, false, true, this.#isBareInHook);
  }

  printError(error: object): string {
    this.#startPiece();
    return this.#instance(error, true, false, this.#isBareInHook);
  }

  /** The list shares one `total`, but is no level of nesting. */
  printArguments(args: readonly unknown[], parameters: Parameters): string {
    this.#startPiece();
    this.#isInArguments = true;
    try {
      return this.list(args, args.length, true, parameters);
    } finally {
      this.#isInArguments = false;
    }
  }

  /** Hooks call back in half-way through a value, and must not get a fresh budget. */
  #startPiece(): void {
    if (this.depth > 0 || this.#isInArguments) return;
    this.room = this.policy.limits.total;
    this.paths = this.policy.redactor.paths;
    this.#isBareInHook = true;
    this.wideObjects = undefined;
  }

  protected element(value: unknown): string {
    if (!this.hooks) return this.value(value, true)!;
    return this.#charge(this.room, this.hooks.valueToString(value));
  }

  /** What a hook adds of its own counts towards the total too. */
  #charge(roomBefore: number, returned: unknown): string {
    const text = `${returned}`;
    this.room = Math.min(this.room, roomBefore - text.length);
    return text;
  }

  protected value(value: unknown, isBare: boolean): string | undefined {
    if (this.line.secrets?.includes(value)) return this.censor(isBare);
    if (typeof value === 'string') return this.string(value, isBare, this.policy.limits.string);
    if (typeof value === 'number' && Number.isFinite(value)) return this.spend(numberText(value));
    return isObject(value) ? this.#object(value, isBare) : this.#rareValue(value, isBare);
  }

  #rareValue(value: unknown, isBare: boolean): string | undefined {
    switch (typeof value) {
      case 'number':
        return isBare ? this.marker(`${value}`, true) : this.spend('null');
      case 'boolean':
      case 'object':
        return this.spend(`${value}`);
      case 'bigint':
        // Digits take more than linear time to work out.
        return this.value(
          BigInt.asIntN(1e5, value) === value ? `${value}` : '[Huge BigInt]',
          isBare,
        );
      case 'undefined':
        return isBare ? this.spend(this.isRecord ? 'null' : 'undefined') : undefined;
      default:
        return isBare ? this.value(this.label(value), true) : undefined;
    }
  }

  protected label(value: unknown): string {
    if (isFunction(value)) return `[Function ${nameOf(value) || 'anonymous'}]`;
    return isObject(value) ? this.value(value, true)! : String(value);
  }

  #object(original: object, isBare: boolean): string | undefined {
    const ancestors = this.#ancestors;
    if (ancestors.includes(original)) return this.marker('[Circular]', isBare);
    const { depth, hooks } = this;
    let isInHook = false;
    ancestors.push(original);
    try {
      const { serialize } = this.policy;
      const value = serialize ? serialize(original) : original;
      if (!isObject(value)) return this.value(value, isBare);
      if (Array.isArray(value)) return this.array(value, value.length, isBare);
      if (hooks ? hooks.isPlainObjectOrArray(value) : isPlainObject(value)) {
        const kind = plainKind(value);
        if (kind === 'data') return this.fields(value);
        return kind === 'axios'
          ? this.#axiosResponse(value)
          : this.#instance(value, false, true, isBare);
      }
      const isAnError = isError(value);
      if (!hooks) return this.#instance(value, isAnError, true, isBare);
      isInHook = true;
      this.#isBareInHook = isBare;
      return this.#charge(
        this.room,
        isAnError ? hooks.errorToString(value) : hooks.complexObjectToString(value),
      );
    } catch (error) {
      // A formatter's own fault is reported. A value's fault only costs that value.
      if (isInHook) throw error;
      return this.marker(UNREADABLE, isBare);
    } finally {
      ancestors.pop();
      this.depth = depth;
    }
  }

  #instance(object: object, isAnError: boolean, usesToJson: boolean, isBare: boolean): string {
    const { depth } = this;
    const { items } = this.policy.limits;
    try {
      const shape = isAnError
        ? errorShape(object, items, object === this.line.briefError)
        : instanceShape(object, items, usesToJson);
      return this.#shape(object, shape, isBare);
    } catch {
      this.depth = depth;
      return this.marker(UNREADABLE, isBare);
    }
  }

  #shape(object: object, shape: Shape, isBare: boolean): string {
    const type = typeNameOf(object);
    switch (shape.kind) {
      case 'fields':
        return this.#typed(type) + this.fields(object);
      case 'text':
        return this.#typed(type) + this.value(shape.value, false);
      case 'json':
        return this.#json(type, shape.value, isBare);
      case 'summary': {
        const words = [type, ...shape.details].join(' ');
        return this.framed('[', words, ']', isBare, this.policy.limits.string);
      }
      case 'values':
        return this.#collection(type, 'values', this.array(shape.values, shape.size, false));
      case 'entries':
        return this.#collection(type, 'entries', this.collectionEntries(shape.entries, shape.size));
      case 'error': {
        const { entries, size } = shape;
        // A record has no place before the braces for the class, which `name` often omits.
        if (this.isRecord && !entries.some(([key, name]) => key === 'name' && name === type)) {
          const key = entries.some(([taken]) => taken === 'type') ? 'errorClass' : 'type';
          return this.entries([[key, type], ...entries], size + 1, true);
        }
        return this.#typed(type) + this.entries(entries, size, true);
      }
    }
  }

  #axiosResponse(response: { config?: unknown }): string {
    const entries = axiosEntries(response.config, response);
    return this.entries(entries, entries.length, false);
  }

  /** As in JSON, what `toJSON` returns is not asked for its own `toJSON`. */
  #json(type: string, value: unknown, isBare: boolean): string {
    if (!isObject(value)) {
      return (isBare ? this.#typed(type) : '') + (this.value(value, false) ?? 'null');
    }
    if (Array.isArray(value)) return this.#typed(type) + this.array(value, value.length, false);
    if (isPlainObject(value)) return this.#typed(type) + this.fields(value);
    return this.#instance(value, isError(value), false, isBare);
  }

  #typed(type: string): string {
    if (this.isRecord || type === 'Object') return '';
    return this.string(type, true, LONGEST_TYPE_NAME) + this.spend(' ');
  }

  #collection(type: string, key: string, contents: string): string {
    if (!this.isRecord) return this.#typed(type) + contents;
    return `${this.spend(`{"type":`)}${this.value(type, false)}${this.spend(`,"${key}":`)}${contents}}`;
  }
}
