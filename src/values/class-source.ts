import {
  functionSignature,
  namesNothing,
  NO_SIGNATURE,
  readList,
  readSource,
  type NextToken,
  type Signature,
} from './parameter-names';
import { isFunction, prototypeChain, sourceOf } from './reflection';

const CLASS_SOURCE = /^class\b(?!\s*\()(?!\$)/;
/** The tokens before a name, when it is not that of a member. */
const NOT_A_MEMBER = /(^| )(function( \*)?|extends)$/;
/** A field may be called `static` or `get`, so these prove nothing about a constructor. */
const MODIFIER = /(^| )(static|get|set|async|\*)$/;
const STATIC = /(^| )static( async)?( \*)?$/;
const ACCESSOR = /(^| )[gs]et$/;
const PASSES_ARGUMENTS_UP = /^\s*super\(\.\.\.[\w$]+\)/;
const NATIVE_OR_PASSES_ARGUMENTS = /\[native code\]|\(this, ?(\w+, ?)?arguments\)/;

export function isClass(fn: object): boolean {
  return CLASS_SOURCE.test(sourceOf(fn));
}

interface Declaration {
  signature: Signature;
  /** The three tokens before the name. */
  before: string;
  bodyStart: number;
}

/** Each place where a class body declares a method of this name. */
function* declarations(next: NextToken, name: string): Generator<Declaration, void> {
  const recent = ['', '', '', ''];
  let isInBody = false;
  for (let token; (token = next()); recent.shift()) {
    const last = recent[3];
    if (token.depth === 0) {
      // A class written out after `extends` has a body that looks just like this one's.
      if (last === 'extends' && /^(class|function|new|\{)$/.test(token.text))
        throw new SyntaxError();
      isInBody = token.text === '{';
    } else if (isInBody && token.depth === 1 && token.text === '(' && unquoted(last) === name) {
      const signature = readList(next, 1);
      const before = recent.slice(0, 3).join(' ');
      token = next()!;
      if (token.text === '{' && !NOT_A_MEMBER.test(before)) {
        yield { signature, before, bodyStart: token.end };
      }
    }
    recent.push(token.text);
  }
}

function unquoted(text: string): string {
  return /^["']/.test(text) ? text.slice(1, -1) : text;
}

/** Undefined when the class hands its arguments to its parent. */
function readConstructor(next: NextToken, source: string): Signature | undefined {
  const [found] = declarations(next, 'constructor');
  if (!found) return undefined;
  const { signature, before, bodyStart } = found;
  if (MODIFIER.test(before)) return NO_SIGNATURE;
  const passesUp = namesNothing(signature) && PASSES_ARGUMENTS_UP.test(source.slice(bodyStart));
  return passesUp ? undefined : signature;
}

/** A method as its class declares it, even if a decorator has replaced it since. */
export function declaredSignature(owner: object, name: string, isStatic: boolean): Signature {
  for (const link of prototypeChain(owner).filter(isFunction).filter(isClass)) {
    const signature = readSource(link, (next) => {
      for (const { signature, before } of declarations(next, name)) {
        if (STATIC.test(before) === isStatic && !ACCESSOR.test(before)) return signature;
      }
      return undefined;
    });
    if (signature && !(signature.hasRest && namesNothing(signature))) return signature;
  }
  return NO_SIGNATURE;
}

export function constructorSignature(constructor: object): Signature {
  for (const link of prototypeChain(constructor).filter(isFunction)) {
    if (isClass(link)) {
      const signature = readSource(link, readConstructor);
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
