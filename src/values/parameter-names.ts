import { sourceOf } from './reflection';
import { tokenize, type Token } from './tokens';

export interface Signature {
  /** A destructured parameter has no name. */
  names: readonly (string | undefined)[];
  hasRest: boolean;
}

export type NextToken = () => Token | undefined;

export const NO_SIGNATURE: Signature = { names: [], hasRest: false };

const IDENTIFIER = /^[\p{ID_Start}$_]/u;

/** True for `()` and `(...args)`, which say nothing of what the arguments mean. */
export function namesNothing({ names, hasRest }: Signature): boolean {
  return names.length === (hasRest ? 1 : 0);
}

/** Reads from just after an opening parenthesis at `depth` to its closing one. */
export function readList(next: NextToken, depth: number): Signature {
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

/** Source that cannot be read gives no names, never wrong ones. */
export function readSource<Result>(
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
  return readSource(fn, readFunction);
}

/** True for a function that takes its arguments wholesale, as another decorator's wrapper does. */
export function passesArgumentsOn(fn: object, signature: Signature): boolean {
  return namesNothing(signature) && (signature.hasRest || sourceOf(fn).includes('arguments'));
}
