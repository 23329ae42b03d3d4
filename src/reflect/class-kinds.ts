import { isClass } from './class-source';
import {
  classOf,
  holdersOf,
  isFunction,
  isGeneratorFunction,
  isObject,
  nameOf,
  readProperty,
  sourceOf,
  type AnyFunction,
} from './reflection';

interface NodeProcess {
  moduleLoadList?: string[];
  getBuiltinModule?(name: string): object | undefined;
}

const NATIVE_SOURCE = /\{\s*\[native code\]\s*\}\s*$/;

/** Every `function` has a prototype, but only a constructor's has members or a parent. */
export function isClassLike(value: unknown): value is AnyFunction {
  try {
    if (!isFunction(value) || !isObject(value.prototype) || isGeneratorFunction(value))
      return false;
    if (isClass(value) || NATIVE_SOURCE.test(sourceOf(value))) return true;
    const { prototype } = value;
    const hasMembers = Reflect.ownKeys(prototype).some((key) => key !== 'constructor');
    return hasMembers || holdersOf(prototype).length > 1;
  } catch {
    // A Proxy that refuses to be read.
    return false;
  }
}

/** Node writes many of its classes in JavaScript. Only the modules already loaded are asked. */
function isExportedByNode(fn: AnyFunction): boolean {
  const node = (globalThis as { process?: NodeProcess }).process;
  return !!node?.moduleLoadList?.some((entry) => {
    const [, name] = /^NativeModule (?!internal\/|_)(.+)/.exec(entry) ?? [];
    const exports = name && node.getBuiltinModule?.(name);
    return exports && (exports === fn || readProperty(exports, nameOf(fn)) === fn);
  });
}

/** Whether the class belongs to the language or the runtime, so that all of the process uses it. */
export function isBuiltInClass(fn: AnyFunction): boolean {
  const name = nameOf(fn);
  // A program's own globals are enumerable.
  const isGlobal = Object.getOwnPropertyDescriptor(globalThis, name)?.enumerable === false;
  if (isGlobal && readProperty(globalThis, name) === fn) return true;
  // A Proxy reads as native code too, but the class that it stands for does not.
  const sources = [fn, classOf(fn.prototype)].filter(isFunction).map(sourceOf);
  return sources.every((source) => NATIVE_SOURCE.test(source)) || isExportedByNode(fn);
}
