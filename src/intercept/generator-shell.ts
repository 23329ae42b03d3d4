import { tagOf, type AnyFunction } from '../reflect/reflection';

const STEPS = ['next', 'return', 'throw'] as const;

export type Steps = Record<(typeof STEPS)[number], AnyFunction>;
export type Invoke = (receiver: unknown, args: unknown[]) => unknown;
type ShellArguments = unknown[] & { inner?: unknown };

const inners = new WeakMap<object, Steps>();
let handedOver: unknown;

/**
 * A real generator function that calls `open` at once and hands each step to what it returned.
 *
 * A body with `yield*` would not do. It starts only at the first `next()`, which is too late for
 * default parameters and the caller's context, and never if `return()` comes first. A parameter's
 * default does run at the call, so `open` runs there, and the body only reveals its result.
 */
export function generatorShell(fn: AnyFunction, open: Invoke): AnyFunction {
  /* eslint-disable require-yield, prefer-rest-params */
  const shell =
    tagOf(fn) === 'GeneratorFunction'
      ? function* (this: unknown, ...{ inner = open(this, [...arguments]) }: ShellArguments) {
          handedOver = inner;
        }
      : async function* (this: unknown, ...{ inner = open(this, [...arguments]) }: ShellArguments) {
          handedOver = inner;
        };
  /* eslint-enable require-yield, prefer-rest-params */
  const runBody: AnyFunction = shell.prototype.next;
  const innerOf = (generator: object): Steps => {
    if (!inners.has(generator)) {
      runBody.call(generator);
      inners.set(generator, handedOver as Steps);
      handedOver = undefined;
    }
    return inners.get(generator)!;
  };
  if (fn.prototype) Object.setPrototypeOf(shell.prototype, fn.prototype);
  defineSteps(shell.prototype, (generator, step, args) => innerOf(generator)[step](...args));
  return shell as AnyFunction;
}

export function defineSteps<Target extends object>(
  target: Target,
  take: (generator: object, step: keyof Steps, args: unknown[]) => unknown,
): Target {
  for (const step of STEPS) {
    Object.defineProperty(target, step, {
      value(this: object, ...args: unknown[]): unknown {
        return take(this, step, args);
      },
      writable: true,
      configurable: true,
    });
  }
  return target;
}
