import type { PrintedKey } from './printed-key';
import { Redactor, type RedactOptions } from '../redact/redactor';
import type { UserValue } from '../reflect/reflection';

/** Bounds on what is printed. `Infinity` lifts one. */
export interface LimitOptions {
  /** Levels of nesting. Default: `8`. */
  depth?: number;
  /** Entries per collection or object. Default: `100`. */
  items?: number;
  /** Characters per string. Stacks answer to `total` alone. Default: `2048`. */
  string?: number;
  /** Characters per argument list, result, instance or set of fields. Default: `16384`. */
  total?: number;
}

export type Serializer = (object: UserValue) => unknown;

interface Redaction {
  redactor: Redactor;
  keyCache: Map<string, PrintedKey>;
}

/** Everything that decides how a value prints. */
export interface PrintPolicy extends Redaction {
  limits: Required<LimitOptions>;
  serialize: Serializer | undefined;
}

export const DEFAULT_LIMITS: Required<LimitOptions> = {
  depth: 8,
  items: 100,
  string: 2048,
  total: 16384,
};

/** Members with the same options share one key cache, so memory does not grow with their number. */
const redactions = new WeakMap<object, Redaction>();
const TURNED_OFF = {};

export function createPolicy(
  redact: RedactOptions | false = {},
  limits: Required<LimitOptions> = DEFAULT_LIMITS,
  serialize?: Serializer,
): PrintPolicy {
  const identity = redact || TURNED_OFF;
  const redaction = redactions.get(identity) ?? {
    redactor: new Redactor(redact),
    keyCache: new Map(),
  };
  redactions.set(identity, redaction);
  return { redactor: redaction.redactor, keyCache: redaction.keyCache, limits, serialize };
}
