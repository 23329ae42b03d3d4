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

/** A compiler that turns `async` into a generator may move the real parameters to that. */
const LOWERED_ASYNC =
  /^[^{};]*?\((\w+|void 0), ?(arguments|\[[^\]]*\]),( ?void 0,)? ?(?=function ?\*)/;

function tokenReader(source: string): NextToken {
  const tokens = tokenize(source);
  return () => tokens.next().value ?? undefined;
}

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

function readFunction(next: NextToken, source: string): Signature {
  for (let previous = '', token = next()!; ; previous = token.text, token = next()!) {
    if (token.depth > 0) continue;
    if (token.text === '(') {
      const signature = readList(next, 0);
      const body = next()!;
      const lowered = LOWERED_ASYNC.exec(source.slice(body.end));
      const inner = lowered && source.slice(body.end + lowered[0].length);
      const moved = inner ? readFunction(tokenReader(inner), inner) : signature;
      return moved.names.length > 0 ? moved : signature;
    }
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
    return reader(tokenReader(source), source);
  } catch {
    return NO_SIGNATURE;
  }
}

export function functionSignature(fn: object): Signature {
  return readSource(fn, readFunction);
}

/** True for a function that takes its arguments wholesale, as a wrapper or a bound one does. */
export function passesArgumentsOn(fn: object, signature: Signature): boolean {
  return (
    namesNothing(signature) &&
    (signature.hasRest || /\barguments\b|\[native code\]/.test(sourceOf(fn)))
  );
}
