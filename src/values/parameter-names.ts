import { isFunction, prototypeChain, sourceOf } from './reflection';
import { tokenize, type Token } from './tokens';

export interface Signature {
  /** A destructured parameter has no name. */
  names: readonly (string | undefined)[];
  hasRest: boolean;
}

type NextToken = () => Token | undefined;

export const NO_SIGNATURE: Signature = { names: [], hasRest: false };

const IDENTIFIER = /^[\p{ID_Start}$_]/u;
const CLASS_SOURCE = /^class\b(?!\s*\()(?!\$)/;
const CONSTRUCTOR = /^["']?constructor["']?$/;
const NOT_BEFORE_CONSTRUCTOR = /^(static|function|extends|get|set|async|\*)$/;
const PASSES_ARGUMENTS_UP = /^\s*super\(\.\.\.[\w$]+\)/;
const NATIVE_OR_PASSES_ARGUMENTS = /\[native code\]|\(this, ?(\w+, ?)?arguments\)/;

export function isClass(fn: object): boolean {
  return CLASS_SOURCE.test(sourceOf(fn));
}

/** True for `()` and `(...args)`, which say nothing of what the arguments mean. */
export function namesNothing({ names, hasRest }: Signature): boolean {
  return names.length === (hasRest ? 1 : 0);
}

/** Reads from just after an opening parenthesis at `depth` to its closing one. */
function readList(next: NextToken, depth: number): Signature {
  const names: (string | undefined)[] = [];
  let hasRest = false;
  let isAtStart = true;
  for (let token = next()!; token.depth > depth; token = next()!) {
    if (isAtStart && token.text === '...') {
      hasRest = true;
    } else if (isAtStart) {
      names.push(IDENTIFIER.test(token.text) ? token.text : undefined);
      isAtStart = false;
    } else {
      isAtStart = token.text === ',' && token.depth === depth + 1;
    }
  }
  return { names, hasRest };
}

function readFunction(next: NextToken): Signature {
  for (let previous = '', token = next()!; ; previous = token.text, token = next()!) {
    if (token.depth > 0) continue;
    if (token.text === '(') return readList(next, 0);
    if (token.text === '=>') return { names: [previous], hasRest: false };
    if (token.text === '{') return NO_SIGNATURE;
  }
}

/** Undefined when the class hands its arguments to its parent. */
function readConstructor(next: NextToken, source: string): Signature | undefined {
  let [beforeLast, last] = ['', ''];
  let isInBody = false;
  for (let token; (token = next()); [beforeLast, last] = [last, token.text]) {
    if (token.depth === 0) {
      // A class written out after `extends` has a body that looks just like this one's.
      if (last === 'extends' && /^(class|function|new|\{)$/.test(token.text)) return NO_SIGNATURE;
      isInBody = token.text === '{';
    } else if (isInBody && token.depth === 1 && token.text === '(' && CONSTRUCTOR.test(last)) {
      const signature = readList(next, 1);
      const body = next()!;
      if (body.text !== '{' || NOT_BEFORE_CONSTRUCTOR.test(beforeLast)) return NO_SIGNATURE;
      const passesUp = namesNothing(signature) && PASSES_ARGUMENTS_UP.test(source.slice(body.end));
      return passesUp ? undefined : signature;
    }
  }
  return undefined;
}

/** Source that cannot be read gives no names, never wrong ones. */
function read<Result>(
  fn: object,
  reader: (next: NextToken, source: string) => Result,
): Result | Signature {
  try {
    const source = sourceOf(fn);
    const tokens = tokenize(source);
    return reader(() => tokens.next().value ?? undefined, source);
  } catch {
    return NO_SIGNATURE;
  }
}

export function functionSignature(fn: object): Signature {
  return read(fn, readFunction);
}

export function constructorSignature(constructor: object): Signature {
  for (const link of prototypeChain(constructor).filter(isFunction)) {
    if (isClass(link)) {
      const signature = read(link, readConstructor);
      if (signature) return signature;
    } else {
      // A Proxy reads as native code, and a compiled class passes `arguments` to its parent.
      const signature = functionSignature(link);
      if (!namesNothing(signature) || !NATIVE_OR_PASSES_ARGUMENTS.test(sourceOf(link))) {
        return signature;
      }
    }
  }
  return NO_SIGNATURE;
}
