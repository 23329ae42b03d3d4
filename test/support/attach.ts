import * as library from 'callscribe';

/** Set by the jest projects that run the behaviour suite with `inPlace`. */
export const isInPlace = 'IN_PLACE' in globalThis;

/** `@LogClass` in this project's way of attaching. */
export const LogClass: typeof library.LogClass = isInPlace
  ? (config = {}) => library.LogClass(Object.assign(config, { inPlace: true }))
  : library.LogClass;

/** The lines, if they are ones that only the Proxy can write, such as a construct line. */
export const ifProxy = (...lines: string[]) => (isInPlace ? [] : lines);

/** For what exists only because the Proxy sees `new`, or leaves the class unchanged. */
export function proxyTest(name: string, run: () => void) {
  if (!isInPlace) test(name, run);
}
