import type { Destination } from '../destinations/destination';
import type { CallPosition } from '../format/formatter-data';
import { sharedState } from '../shared-state';
import type { Site } from './site';

/** What a call leaves for the calls inside it. Timers may keep it long after the call. */
export interface Frame extends CallPosition {
  readonly parentIndex: number;
  /** Shared by all frames under one root. */
  readonly tree: { size: number };
  readonly site: Site;
  readonly destination: Destination;
  /** Dropped when the call ends, so that a timer keeps no arguments alive. */
  call: { instance: unknown; args: unknown[] } | undefined;
}

export interface SpanIds {
  traceId: string;
  spanId: string;
  flags: number;
  state?: string;
}

export interface Trace extends SpanIds {
  /** False for a new trace whose id nobody has seen, which the first span may then choose. */
  isSettled: boolean;
  /** The trace id, for a line that has no span. It never changes afterwards. */
  settle(): string;
}

/** What follows the flow of control across `await`. */
export interface Scope {
  readonly frame?: Frame;
  readonly fields?: Record<string, unknown>;
  readonly trace?: Trace;
}

interface ScopeStore {
  getStore(): Scope | undefined;
  run<Result>(scope: Scope, fn: () => Result): Result;
}

export interface CallSpan {
  readonly ids: SpanIds | undefined;
  run<Result>(fn: () => Result): Result;
  end(hasFailed: boolean, outcome: unknown): void;
}

interface SpanSource {
  start(site: Site, trace: Trace | undefined): CallSpan;
  activeIds(): SpanIds | undefined;
  /** Runs `fn` with no active span. */
  detach<Result>(fn: () => Result): Result;
}

/** The integrations plug in here, so that the core imports none of them. */
export const runtime = sharedState('runtime', () => ({
  /** The call running right now. Without `scopes`, nesting is lost at an `await`. */
  frame: undefined as Frame | undefined,
  rootCount: 0,
  errorCount: 0,
  /** For each error printed in full, the `errorCount` it was given. */
  printedErrors: new WeakMap<object, number>(),
  scopes: undefined as ScopeStore | undefined,
  /** Set by `enableContext`. It tells this process's call ids from those of others. */
  idPrefix: undefined as string | undefined,
  spans: undefined as SpanSource | undefined,
}));
