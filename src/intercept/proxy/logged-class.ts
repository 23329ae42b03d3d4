import type { Layer } from '../../config/settings';
import { isFunction, sourceOf, type AnyFunction, type Key } from '../../reflect/reflection';
import { classHost } from '../host';
import { Blueprint, loggedClasses, type LoggedClass } from './construction';
import { restartStack } from './error-stack';
import { findMember, type Host } from '../find-member';
import { originalOf } from '../imitate';
import { loggedDescriptor } from '../logged-descriptor';
import { collectMarks, copyMetadata, markedKeys, setClassLayer } from '../metadata';
import { createStandIn, installWrappers } from './stand-in';
import { createView } from './view';

const STATIC_PRIVATE = /\bstatic\s*(?:(?:async|get|set|accessor)\s*)?\*?\s*(#[^\s=;(}]+)/g;

/** Static `#private` members exist on the original alone, and a Proxy has no source text. */
function needsOriginal(original: AnyFunction): (fn: AnyFunction) => boolean {
  const names = Array.from(sourceOf(original).matchAll(STATIC_PRIVATE), ([, name]) => name);
  return (fn) =>
    fn === Function.prototype.toString ||
    names.some((name) => sourceOf(originalOf(fn)).includes(name));
}

/** Static initialisers run before the decorator, so what they construct is of the original. */
function instanceTest(original: AnyFunction, decorated: AnyFunction): PropertyDescriptor {
  return {
    value(this: unknown, value: unknown): boolean {
      const isOurs = this === decorated && value !== decorated.prototype;
      return Function.prototype[Symbol.hasInstance].call(isOurs ? original : this, value);
    },
  };
}

function copyOwnMetadata(from: object, to: object): void {
  copyMetadata(from, to);
  for (const key of new Set([...Reflect.ownKeys(from), ...markedKeys(from)])) {
    copyMetadata(from, to, key);
  }
}

/** The Proxy that `@LogClass` puts in a class's place. The original is left unchanged. */
export function createLoggedClass(
  original: AnyFunction,
  layer: Layer,
  config: object,
  metadata?: object,
): AnyFunction {
  collectMarks(original, metadata);
  const standIn = createStandIn(original);
  const logged: LoggedClass = { original, standIn, wrappedKeys: new Set<Key>() };
  const makesErrors = original.prototype instanceof Error;
  let statics: Host | undefined;

  function constructLogged(_standIn: object, args: unknown[], newTarget: object): object {
    const instance = Blueprint.of(newTarget as AnyFunction).construct(logged, args);
    if (makesErrors) restartStack(instance, constructLogged);
    return instance;
  }

  const decorated: AnyFunction = createView({
    source: original,
    shell: standIn,
    needsSource: needsOriginal(original),
    log(key, found) {
      const { value, enumerable } = found.descriptor;
      if (value === Function.prototype[Symbol.hasInstance]) {
        return instanceTest(original, decorated);
      }
      statics ??= classHost('static', standIn.prototype, original);
      const member = findMember(statics, key, found, isFunction(value) && !!enumerable);
      return member && loggedDescriptor(member, found.descriptor);
    },
    traps: {
      construct: constructLogged,
      // A subclass compiled to ES5 calls its parent without `new`.
      apply: (_standIn, receiver, args) => Reflect.apply(original, receiver, args),
    },
  }) as AnyFunction;

  Object.defineProperty(standIn.prototype, 'constructor', { value: decorated });
  copyOwnMetadata(original, decorated);
  copyOwnMetadata(original.prototype, standIn.prototype);
  setClassLayer(decorated, layer, config);
  loggedClasses.set(decorated, logged);
  const instances = classHost('instance', standIn.prototype, original);
  installWrappers(instances, logged.wrappedKeys, original.prototype);
  return decorated;
}
