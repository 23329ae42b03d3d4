import { endingRule, stepInto, type PathRules } from '../redact/paths';
import { followsSecretName, hidesUnder, secretNameBeside } from '../redact/places';
import { unwrapped } from '../reflect/passive';
import { isError } from '../reflect/per-prototype';
import { isFunction, isObject, nameOf, UNREADABLE, type UserValue } from '../reflect/reflection';
import { factsOf, passiveFactsOf, showJson } from './kinds';
import type { Leaves } from './leaves';
import { cutMarker } from './limits';
import { holdsObjects, isMachinery } from './machinery';
import { numberText } from './number-text';
import { summary, type Entry, type Shape } from './shape';
import { textWriter } from './text-writer';
import type { Role, Writer } from './writer';

/** Outside any braces; inside a plain object, where values are as in JSON; inside an instance. */
export const BARE = 0;
const IN_JSON = 1;
const IN_INSTANCE = 2;
type Place = typeof BARE | typeof IN_JSON | typeof IN_INSTANCE;

const LONGEST_TYPE_NAME = 200;
const { hasOwnProperty } = Object.prototype;

/** The steps that a formatter subclass can override. They call back into the walker. */
export interface PrintHooks {
  valueToString(value: unknown): string;
  complexObjectToString(object: object): string;
  errorToString(error: object): string;
  isPlainObjectOrArray(value: object): boolean;
}

function isJson(value: unknown): boolean {
  return value !== undefined && typeof value !== 'function' && typeof value !== 'symbol';
}

/** The quick test that most objects pass. A Vue component warns when asked for other keys. */
function isOrdinary(object: UserValue): boolean {
  try {
    return !object.__v_skip && object.constructor === Object && object.toJSON === undefined;
  } catch {
    return false;
  }
}

/**
 * Decides what is shown of a value: cycles, limits, redaction and the kind of each object.
 * It never throws on account of the value, and never writes to it.
 */
export class Walker<Out> {
  hooks: PrintHooks | undefined = undefined;
  /** Values to hide wherever they turn up whole, whatever their length or type. */
  hidden: readonly unknown[] | undefined = undefined;
  /** For a construct line: an instance that holds other objects prints as its name. */
  namesDependencies = false;
  /** Asked for by `include.classInstance`, so never reduced to its name. */
  subject: unknown = undefined;
  /** Carried through a hook, which is only given the value. */
  hookPlace: Place = BARE;
  hookPaths: PathRules = undefined;
  #ancestors: object[] = [];
  #depth = 0;
  /** Counts what data does not have: functions, summaries, and whatever went unseen. */
  #oddities = 0;
  /** Listing keys takes time that grows with their number, so a shared object is listed once. */
  #wideObjects: Map<object, [keys: string[], size: number]> | undefined = undefined;

  constructor(
    readonly leaves: Leaves,
    readonly writer: Writer<Out>,
  ) {}

  /** Undefined for what JSON leaves out, unless the place is bare. */
  value(value: unknown, place: Place, paths: PathRules, limit?: number): Out | undefined {
    const { leaves, writer } = this;
    const isBare = place === BARE;
    if (this.hidden?.includes(value)) return this.#censor(value, place);
    if (typeof value === 'number' && Number.isFinite(value))
      return this.#literal(value, numberText(value));
    if (typeof value === 'string')
      return leaves.string(writer, value, isBare, limit ?? leaves.policy.limits.string);
    if (isObject(value)) return this.#object(value, place, paths);
    if (value === null || typeof value === 'boolean') return this.#literal(value, `${value}`);
    if (typeof value === 'bigint') {
      // Digits take more than linear time to work out.
      return this.value(
        BigInt.asIntN(1e5, value) === value ? `${value}` : '[Huge BigInt]',
        place,
        paths,
      );
    }
    if (isFunction(value)) this.#oddities++;
    if (!isBare) return typeof value === 'number' ? this.#literal(null, 'null') : undefined;
    return value === undefined
      ? this.#literal(value, 'undefined')
      : this.value(this.#label(value), place, paths);
  }

  /** An argument, or an item of a bare list. */
  element(value: unknown, paths: PathRules): Out {
    const { hooks } = this;
    if (!hooks) return this.value(value, BARE, paths)!;
    this.hookPaths = paths;
    return this.#charge(this.leaves.room, hooks.valueToString(value));
  }

  /** Any object but an array. `asData` skips its `toJSON`, as JSON does for what one returned. */
  instance(object: UserValue, place: Place, paths: PathRules, asData?: boolean): Out {
    const { leaves } = this;
    const { isPassive, showsInternals } = leaves.policy;
    const depth = this.#depth;
    try {
      const facts = (isPassive ? passiveFactsOf : factsOf)(object);
      const { type, kind, isPlain } = facts;
      const show = kind?.show ?? (Object.hasOwn(object, 'toJSON') ? showJson : undefined);
      const shape =
        isPlain && '$el' in object && object.__v_skip
          ? { ...summary(), type: 'VueComponent' }
          : !(asData && show === showJson) && show?.(object, leaves, place === IN_JSON);
      if (shape) return this.#shape(shape, type, place, paths);
      if (isPlain || showsInternals || object === this.subject)
        return this.#fields(object, type, place, paths);

      // Looking for machinery costs as much as printing, so a class of data is taken on trust.
      const { wasData } = facts;
      const isDependency = this.namesDependencies && holdsObjects(object);
      if (!isDependency && (wasData || !isMachinery(object, this.#ancestors))) {
        const { room, cuts } = leaves;
        const oddities = this.#oddities + cuts;
        const fields = this.#fields(object, type, place, paths);
        facts.wasData = oddities === this.#oddities + leaves.cuts;
        if (facts.wasData || !wasData || !isMachinery(object, this.#ancestors)) return fields;
        Object.assign(leaves, { room, cuts });
      }
      return this.#shape(summary(), type, place, paths);
    } catch (error) {
      return this.#unreadable(error, place, depth);
    }
  }

  #object(given: object, place: Place, paths: PathRules): Out | undefined {
    const { hooks, leaves } = this;
    const ancestors = this.#ancestors;
    const original = unwrapped(given);
    if (ancestors.includes(original))
      return leaves.marker(this.writer, '[Circular]', place === BARE);
    const depth = this.#depth;
    const { serialize, isPassive } = leaves.policy;
    let out: Out | undefined;
    ancestors.push(original);
    try {
      const value = serialize ? serialize(original) : original;
      if (!isObject(value)) out = this.value(value, place, paths);
      else if (Array.isArray(value)) out = this.#list(value, value.length, place, paths);
      else if (hooks) out = this.#throughHooks(hooks, value, place, paths);
      else if (!isPassive && isOrdinary(value)) out = this.#fields(value, 'Object', place, paths);
      else out = this.instance(value, place, paths);
    } catch (error) {
      out = this.#unreadable(error, place, depth);
    } finally {
      ancestors.pop();
    }
    return out;
  }

  #throughHooks(hooks: PrintHooks, object: object, place: Place, paths: PathRules): Out {
    const { isPlain } = passiveFactsOf(object);
    if (hooks.isPlainObjectOrArray(object)) {
      return isPlain
        ? this.instance(object, place, paths)
        : this.#fields(object, 'Object', place, paths);
    }
    const step = isError(object) ? 'errorToString' : 'complexObjectToString';
    this.hookPlace = place;
    this.hookPaths = paths;
    try {
      return this.#charge(this.leaves.room, hooks[step](object));
    } catch (error) {
      throw (this.#hookFault = error);
    }
  }

  #hookFault: unknown = this;

  /** A formatter's own fault is reported. A value's fault only costs that value. */
  #unreadable(error: unknown, place: Place, depth: number): Out {
    this.#depth = depth;
    if (error === this.#hookFault) throw error;
    return this.leaves.marker(this.writer, UNREADABLE, place === BARE);
  }

  /** What a hook adds of its own counts towards the total too. Only text has hooks. */
  #charge(roomBefore: number, returned: unknown): Out {
    const text = `${returned}`;
    this.leaves.room = Math.min(this.leaves.room, roomBefore - text.length);
    return text as Out;
  }

  #shape(shape: Shape, type: string, place: Place, paths: PathRules): Out {
    const { leaves } = this;
    switch (shape.is) {
      case 'summary': {
        this.#oddities++;
        const words = [shape.type ?? type, ...shape.value].join(' ');
        return leaves.string(this.writer, words, place === BARE, leaves.policy.limits.string, true);
      }
      case 'values':
        return this.#typed(type, this.#list(shape.value, shape.size, IN_INSTANCE, paths), 'values');
      case 'text':
      case 'json': {
        const { value } = shape;
        if (!isObject(value)) {
          const text = this.value(value, IN_JSON, paths) ?? this.#literal(null, 'null');
          return shape.is === 'text' || place === BARE ? this.#typed(type, text) : text;
        }
        const data = unwrapped(value);
        if (Array.isArray(data))
          return this.#typed(type, this.#list(data, data.length, IN_JSON, paths));
        return passiveFactsOf(data).isPlain && !('$el' in data)
          ? this.#fields(data, type, place, paths, IN_JSON)
          : this.instance(data, place, paths, true);
      }
      default: {
        const role = shape.is === 'fields' ? undefined : shape.is;
        const contents = this.#entries(
          shape.value,
          shape.size,
          role ? IN_INSTANCE : IN_JSON,
          paths,
          role === 'entries',
        );
        return role ? this.#typed(type, contents, role) : contents;
      }
    }
  }

  #typed(type: string, contents: Out, role?: Role): Out {
    // A record puts up to this much around the contents.
    if (role) this.leaves.room -= 20;
    return this.writer.typed(
      this.leaves.string(textWriter, type, true, LONGEST_TYPE_NAME),
      contents,
      role,
    );
  }

  /** Own enumerable properties. `for...in` reads them faster than a loop over `Object.keys`. */
  #fields(
    object: UserValue,
    type: string,
    place: Place,
    paths: PathRules,
    inner: Place = type === 'Object' ? IN_JSON : IN_INSTANCE,
  ): Out {
    const { leaves, writer } = this;
    const { limits, isPassive, read } = leaves.policy;
    const { room } = leaves;
    const wide = this.#wideObjects?.get(object);
    if (wide) return this.#wideFields(object, wide, type, inner, paths);
    const maxItems = this.#open() ? limits.items : 0;
    const isUnruled = paths === undefined && this.hidden === undefined;
    let draft = writer.object();
    let seen = 0;
    let unseen = 0;
    for (const name in object) {
      if (!hasOwnProperty.call(object, name)) continue;
      if (seen >= maxItems || leaves.room <= 0) {
        unseen = this.#countKeys(object) - seen;
        break;
      }
      seen++;
      const key = leaves.key(name);
      const shape = key.show?.(object, leaves, false);
      if (shape) {
        this.#depth--;
        leaves.room = room;
        return this.#shape(shape, type, place, paths);
      }
      let value: unknown;
      try {
        value = isPassive ? read(object, name) : object[name];
      } catch {
        value = UNREADABLE;
      }
      if (
        isUnruled &&
        key.isOrdinary &&
        typeof value === 'string' &&
        leaves.isPlain(value, limits.string)
      ) {
        leaves.room -= key.cost + value.length + 2;
        draft = writer.stringField(draft, key, value);
        continue;
      }
      leaves.room -= key.cost;
      const out =
        isUnruled && key.isOrdinary
          ? this.value(value, inner, paths)
          : this.#member(
              name,
              key.isSecret ? name : key.isValue && secretNameBeside(object, leaves.policy.redactor),
              value,
              inner,
              paths,
            );
      if (out === undefined) leaves.room += key.cost;
      else draft = writer.field(draft, key, out, key.isOrdinary ? 0 : seen);
    }
    const out = this.#closeObject(draft, unseen);
    return type === 'Object' ? out : this.#typed(type, out);
  }

  /** Apart from `#fields`, where a closure over the object would slow down `for...in`. */
  #wideFields(
    object: object,
    [keys, size]: [string[], number],
    type: string,
    place: Place,
    paths: PathRules,
  ): Out {
    const entries = keys.map((name): Entry => [name, this.leaves.policy.read(object, name)]);
    return this.#typed(type, this.#entries(entries, size, place, paths, false, object));
  }

  #countKeys(object: object): number {
    const keys = Object.keys(object);
    const { items } = this.leaves.policy.limits;
    if (keys.length > items)
      (this.#wideObjects ??= new Map()).set(object, [keys.slice(0, items), keys.length]);
    return keys.length;
  }

  /** In a collection, an entry matters even when JSON could not hold its value. */
  #entries(
    entries: readonly Entry[],
    size: number,
    place: Place,
    paths: PathRules,
    isCollection: boolean,
    holder?: object,
  ): Out {
    const { leaves, writer } = this;
    const count = this.#open() ? entries.length : 0;
    let draft = writer.object();
    let seen = 0;
    while (seen < count && leaves.room > 0) {
      const [given, value, limit] = entries[seen++];
      const name = typeof given === 'string' ? given : this.#label(given);
      const key = leaves.key(name);
      const secretName = key.isSecret
        ? name
        : key.isValue && holder && secretNameBeside(holder, leaves.policy.redactor);
      leaves.room -= key.cost;
      const out =
        isCollection && !isJson(value)
          ? this.#member(name, false, this.#label(value), place, paths)
          : this.#member(name, secretName, value, place, paths, limit);
      if (out === undefined) leaves.room += key.cost;
      else draft = writer.field(draft, key, out, seen);
    }
    return this.#closeObject(draft, size - seen);
  }

  #list(values: readonly unknown[], size: number, place: Place, paths: PathRules): Out {
    const { leaves, writer } = this;
    const { limits, redactor, isPassive, read } = leaves.policy;
    const isBare = place === BARE;
    const count = this.#open() ? Math.min(values.length, limits.items) : 0;
    let draft = writer.list();
    let previous: unknown;
    let seen = 0;
    for (; seen < count && leaves.room > 0; seen++) {
      let value: unknown;
      try {
        value = isPassive ? read(values, seen) : values[seen];
      } catch {
        value = UNREADABLE;
      }
      if (seen > 0) leaves.room -= isBare ? 2 : 1;
      const inner = paths && stepInto(paths, `${seen}`);
      const rule = inner && endingRule(inner);
      const isHidden =
        rule ||
        (typeof previous === 'string' && followsSecretName(previous, value, seen, size, redactor));
      previous = value;
      if (rule?.omits) continue;
      const out = isHidden
        ? this.#censor(value, place)
        : isBare
          ? this.element(value, inner)
          : (this.value(value, place, inner) ?? this.#literal(null, 'null'));
      draft = writer.item(draft, out, isBare);
    }
    if (this.#close(size - seen)) {
      draft = writer.item(
        draft,
        leaves.marker(writer, cutMarker(size - seen, 'item'), isBare),
        isBare,
      );
    }
    return writer.endList(draft);
  }

  /** The value under a key, or undefined if its entry is left out. */
  #member(
    name: string,
    secretName: string | false | undefined,
    value: unknown,
    place: Place,
    paths: PathRules,
    limit?: number,
  ): Out | undefined {
    const inner = paths && stepInto(paths, name);
    const rule = inner && endingRule(inner);
    if (rule && (rule.omits || !isJson(value))) return undefined;
    return rule || (secretName && hidesUnder(secretName, value, this.leaves.policy.redactor))
      ? this.#censor(value, place)
      : this.value(value, place, inner?.length ? inner : undefined, limit);
  }

  /** Goes one level down, and says whether entries may print there. */
  #open(): boolean {
    this.leaves.room -= 2;
    return ++this.#depth <= this.leaves.policy.limits.depth;
  }

  /** Comes back up, and says whether a marker is due. */
  #close(unseen: number): boolean {
    this.#depth--;
    if (unseen <= 0) return false;
    this.#oddities++;
    if (this.leaves.room <= 0) this.leaves.cuts++;
    return true;
  }

  #closeObject(draft: Out, unseen: number): Out {
    const { leaves, writer } = this;
    if (!this.#close(unseen)) return writer.endObject(draft);
    const key = leaves.key('...');
    leaves.room -= key.cost;
    return writer.endObject(
      writer.field(draft, key, leaves.marker(writer, cutMarker(unseen, 'key'), false), -1),
    );
  }

  #literal(value: number | boolean | null | undefined, text: string): Out {
    this.leaves.room -= text.length;
    return this.writer.literal(value, text);
  }

  #censor(value: unknown, place: Place): Out {
    const { leaves } = this;
    if (isObject(value)) this.#oddities++;
    leaves.learnFrom(value);
    return leaves.marker(this.writer, leaves.policy.redactor.censor, place === BARE);
  }

  /** Any value as text, for the key of a `Map` and for what JSON cannot hold. */
  #label(value: unknown): string {
    if (isFunction(value)) return `[Function ${nameOf(value) || 'anonymous'}]`;
    if (!isObject(value)) return String(value);
    const walker = new Walker(this.leaves, textWriter);
    walker.hidden = this.hidden;
    walker.#ancestors = this.#ancestors;
    walker.#depth = this.#depth;
    return walker.value(value, BARE, undefined)!;
  }
}
