import { isGeneratorFunction, tagOf, type AnyFunction } from '../reflect/reflection';
import { generatorShell, type Invoke } from './generator-shell';
import { copyMetadata } from './metadata';
import { sharedTable } from './tables';

/** The function that each imitation stands for. */
export const imitated = sharedTable<AnyFunction>('imitated');
/** Nearly all imitations log, so the others are the ones listed. */
const unlogged = sharedTable<true>('unlogged');

/** The user's function, under any imitations of ours. */
export function originalOf(fn: AnyFunction): AnyFunction {
  return imitated.has(fn) ? originalOf(imitated.get(fn)!) : fn;
}

export function isLogged(value: unknown): boolean {
  return imitated.has(value as object) && !unlogged.has(value as object);
}

function sameKind(fn: AnyFunction, invoke: Invoke): AnyFunction {
  if (isGeneratorFunction(fn)) return generatorShell(fn, invoke);
  if (tagOf(fn) === 'AsyncFunction') {
    return async function (...args) {
      return await invoke(this, args);
    };
  }
  if (Object.hasOwn(fn, 'prototype')) {
    return function imitation(...args) {
      const newTarget: unknown = new.target;
      if (!newTarget) return invoke(this, args);
      return Reflect.construct(fn, args, newTarget === imitation ? fn : (newTarget as AnyFunction));
    };
  }
  // A method, because a `function` would have a `prototype` that the original lacks.
  return {
    imitation(this: unknown, ...args: unknown[]): unknown {
      return invoke(this, args);
    },
  }.imitation;
}

/** A function of the same kind and looks as `fn`, that runs `invoke`. */
export function imitate(fn: AnyFunction, invoke: Invoke, logs = isLogged(fn)): AnyFunction {
  return disguise(sameKind(fn, invoke), fn, logs);
}

/** Gives a function the name, length, properties and metadata of `fn`, guards included. */
export function disguise(imitation: AnyFunction, fn: AnyFunction, logs: boolean): AnyFunction {
  for (const key of Reflect.ownKeys(fn)) {
    if (key === 'prototype' && isGeneratorFunction(fn)) continue;
    Reflect.defineProperty(imitation, key, Object.getOwnPropertyDescriptor(fn, key)!);
  }
  Object.setPrototypeOf(imitation, Object.getPrototypeOf(fn));
  copyMetadata(fn, imitation);
  imitated.set(imitation, fn);
  if (!logs) unlogged.set(imitation, true);
  return imitation;
}
