import * as library from 'callscribe';
import { LogClass } from './attach';

const nothing = () => () => undefined;

/** The same class is written once, and built with each of these. */
export const setUps = [
  ['undecorated', { Log: nothing, LogClass: nothing } as unknown as typeof library],
  ['decorated', { ...library, LogClass }],
] as const;

/** Someone else's method decorator, in both conventions. */
export function replacing(replace: (method: any) => any): any {
  return (target: any, second: any, descriptor: any) => {
    if (typeof second === 'object') return replace(target);
    descriptor.value = replace(descriptor.value);
    return descriptor;
  };
}

export const Tag = (value: string) =>
  replacing((method) => {
    Reflect.defineMetadata('tag', value, method);
    method.tag = value;
    return method;
  });

export const Retry = (attempts: number) =>
  replacing(
    (method) =>
      function (this: unknown, ...args: unknown[]) {
        for (let attempt = 1; ; attempt++) {
          try {
            return method.apply(this, args);
          } catch (error) {
            if (attempt === attempts) throw error;
          }
        }
      },
  );

export const Memoize = () =>
  replacing((method) => {
    const cache = new Map();
    return function (this: unknown, key: unknown) {
      if (!cache.has(key)) cache.set(key, method.call(this, key));
      return cache.get(key);
    };
  });

function detectSetUp() {
  let isStandard = false;
  const probe: any = (_target: unknown, second: unknown) => {
    isStandard = typeof second === 'object';
  };
  class Probe {
    @probe field: unknown;
  }
  return { isStandard, definesFields: Object.hasOwn(new Probe(), 'field') };
}

export const { isStandard, definesFields } = detectSetUp();
