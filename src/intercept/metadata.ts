import 'reflect-metadata';
import { readOptions } from '../config/read-options';
import { CONFIG_RULES } from '../config/rules';
import type { Layer } from '../config/settings';
import type { LogParamOptions } from '../print/parameters';
import { classChain, prototypeChain, type AnyFunction, type Key } from '../reflect/reflection';

/** The reflect-metadata key under which `@Log` and `@LogClass` store the config they were given. */
export const CLASS_LOGGER_METADATA_KEY: unique symbol = Symbol.for('callscribe.config');

const MARK = Symbol.for('callscribe.v1.mark');
const MARKED_KEYS = Symbol.for('callscribe.v1.markedKeys');
const CLASS_LAYER = Symbol.for('callscribe.v1.classLayer');
const PENDING = Symbol.for('callscribe.v1.pending');

/** Standard decorators get no `context.metadata` from tsc unless this symbol exists. */
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** What the decorators on one declaration of a member said about it. */
export interface Mark {
  /** From `@Log`. */
  layer?: Layer;
  /** From `@NoLog`. */
  isLeftOut?: boolean;
  /** From `@LogMethod`, whose wrapper another decorator may have hidden since. */
  isWrapped?: boolean;
  /** Declared as a getter or setter, rather than turned into one by another decorator. */
  isAccessor?: boolean;
  /** The method as written, before other decorators replaced it. */
  source?: AnyFunction;
  parameters?: readonly (LogParamOptions | undefined)[];
}

export function ownMark(holder: object, key: Key): Mark | undefined {
  return Reflect.getOwnMetadata(MARK, holder, key);
}

/** Earlier facts stay, since the decorator nearest the member runs first and saw it best. */
export function addMark(holder: object, key: Key, mark: Mark, config?: object): void {
  const earlier = ownMark(holder, key);
  const source = earlier?.source ?? mark.source;
  const isAccessor = earlier?.isAccessor ?? mark.isAccessor;
  Reflect.defineMetadata(MARK, { ...earlier, ...mark, source, isAccessor }, holder, key);
  Reflect.defineMetadata(MARKED_KEYS, [...new Set([...markedKeys(holder), key])], holder);
  if (config) Reflect.defineMetadata(CLASS_LOGGER_METADATA_KEY, config, holder, key);
}

/** reflect-metadata cannot list the members that have metadata, and fields are on no prototype. */
export function markedKeys(holder: object): Key[] {
  return Reflect.getOwnMetadata(MARKED_KEYS, holder) ?? [];
}

/** The marks on every declaration of a member from `start` upwards, nearest first. */
export function marksOf(start: object, key: Key): Mark[] {
  const seen = new Set<unknown>([undefined]);
  return prototypeChain(start).flatMap((holder) => {
    const mark = ownMark(holder, key);
    // A user's own decorator may have set the public key and nothing else.
    const config: unknown = Reflect.getOwnMetadata(CLASS_LOGGER_METADATA_KEY, holder, key);
    // A stand-in holds copies of its original's metadata.
    if (seen.has(mark ?? config)) return [];
    seen.add(mark ?? config);
    return config && !mark?.layer ? { ...mark, layer: readOptions(config, CONFIG_RULES) } : mark!;
  });
}

export function setClassLayer(decorated: AnyFunction, layer: Layer, config: object): void {
  Reflect.defineMetadata(CLASS_LAYER, layer, decorated.prototype);
  for (const target of [decorated, decorated.prototype]) {
    Reflect.defineMetadata(CLASS_LOGGER_METADATA_KEY, config, target);
  }
}

/** The configs of a class and its ancestors, nearest last. */
export function classLayers(prototype: object | null): Layer[] {
  return prototypeChain(prototype)
    .flatMap((link): Layer => Reflect.getOwnMetadata(CLASS_LAYER, link) ?? [])
    .reverse();
}

/** For libraries that read own metadata only, and functions, which inherit none. */
export function copyMetadata(from: object, to: object, key?: Key): void {
  for (const name of Reflect.getOwnMetadataKeys(from, key!)) {
    Reflect.defineMetadata(name, Reflect.getOwnMetadata(name, from, key!), to, key!);
  }
}

/** A standard member decorator never sees its class. Its mark waits in `context.metadata`. */
export function deferMark(metadata: object, apply: (constructor: AnyFunction) => void): void {
  const pending = Reflect.getOwnMetadata(PENDING, metadata) ?? [];
  Reflect.defineMetadata(PENDING, [...pending, apply], metadata);
}

function applyDeferredMarks(constructor: AnyFunction, metadata: object | undefined): void {
  if (!metadata) return;
  for (const apply of Reflect.getOwnMetadata(PENDING, metadata) ?? []) apply(constructor);
  Reflect.deleteMetadata(PENDING, metadata);
}

/** `metadata` is for a class still being decorated, which has no `Symbol.metadata` yet. */
export function collectMarks(constructor: AnyFunction, metadata?: object): void {
  applyDeferredMarks(constructor, metadata);
  // Ancestors first: a decorated class shows the `Symbol.metadata` of its original.
  for (const link of classChain(constructor).reverse()) {
    applyDeferredMarks(link, Object.getOwnPropertyDescriptor(link, METADATA)?.value);
  }
}
