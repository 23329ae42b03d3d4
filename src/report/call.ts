import { fail } from '../config/read-options';
import { isLevel } from '../config/rules';
import type { Destination } from '../destinations/destination';
import type { LogLevel } from '../format/formatter-data';
import { isObject, type AnyFunction } from '../reflect/reflection';
import { callInfo, type EventSource, type Outcome } from './event';
import { contain } from './failures';
import { currentFrame, openFrame } from './links';
import { runtime, type CallSpan, type Frame, type Scope, type SpanIds } from './runtime';
import { destinationFor, type Site } from './site';
import { writeEvent } from './write-event';

type Hook = 'onStart' | 'onSuccess' | 'onError' | 'onEnd';

/** One call of a logged member: decides which lines it gets, and runs its hooks and span. */
export class Call implements EventSource {
  readonly destination: Destination;
  readonly instance: unknown;
  readonly frame: Frame | undefined;
  readonly scope: Scope | undefined;
  spanIds: SpanIds | undefined = undefined;
  fixedArguments: string | undefined = undefined;
  readonly #isSampled: boolean;
  readonly #errorsBefore = runtime.errorCount;
  span: CallSpan | undefined;
  #hasEnded = false;
  #startedAt: number | undefined;

  constructor(
    readonly site: Site,
    receiver: unknown,
    readonly args: unknown[],
    hasInstance: boolean,
  ) {
    const { sample } = site.settings;
    this.destination = destinationFor(site, receiver);
    this.instance = hasInstance && isObject(receiver) ? receiver : undefined;
    this.scope = runtime.scopes?.getStore();
    this.frame = site.writes
      ? openFrame(currentFrame(this.scope), site, this.destination)
      : undefined;
    this.#isSampled = site.writes && (sample === 1 || Math.random() < sample);
  }

  /** Construction gets one line, and no hooks or span. */
  construct(): void {
    this.spanIds = runtime.spans?.activeIds();
    if (this.#isSampled) this.#write('construct', this.site.settings.level);
  }

  start(): void {
    const { site } = this;
    const { settings } = site;
    if (this.frame) this.frame.call = this;
    if (runtime.spans && site.writes) this.#startSpan();
    if (this.#isSampled && settings.include.start) this.#write('start', settings.level);
    if (settings.onStart) this.#runHook('onStart');
    // Reading the clock is a good part of a cheap call.
    if (site.isObserved) this.#startedAt = performance.now();
  }

  /** Runs the method, or a step of its generator, as the parent of the calls it makes. */
  run(fn: AnyFunction, receiver: unknown, args: unknown[]): unknown {
    const outerFrame = runtime.frame;
    runtime.frame = this.frame ?? outerFrame;
    try {
      if (!runtime.scopes && !this.span) return Reflect.apply(fn, receiver, args);
      return this.#runInContext(fn, receiver, args);
    } finally {
      runtime.frame = outerFrame;
    }
  }

  /** Only the first end counts: a finished generator can be stepped, a thenable settle twice. */
  end(hasFailed: boolean, value: unknown, itemCount?: number): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    if (this.frame) this.frame.call = undefined;
    const { settings, writes } = this.site;
    const { include, slowMs } = settings;
    const durationMs =
      this.#startedAt === undefined ? undefined : performance.now() - this.#startedAt;
    const isSlow = slowMs !== undefined && durationMs! >= slowMs;
    const errorsBefore = this.#errorsBefore;
    const outcome: Outcome = { hasFailed, value, durationMs, isSlow, itemCount, errorsBefore };
    if (hasFailed) {
      if (writes && include.error) this.#write('error', this.#errorLevel(value), outcome);
      if (settings.onError) this.#runHook('onError', outcome);
    } else {
      if (writes && isSlow) this.#write('done', 'warn', outcome);
      else if (this.#isSampled && include.done) this.#write('done', settings.level, outcome);
      if (settings.onSuccess) this.#runHook('onSuccess', outcome);
    }
    if (settings.onEnd) this.#runHook('onEnd', outcome);
    if (this.span) this.#endSpan(hasFailed, value);
  }

  #write(
    event: 'construct' | 'start' | 'done' | 'error',
    level: LogLevel,
    outcome?: Outcome,
  ): void {
    if (level !== 'silent') writeEvent(this, event, level, outcome);
  }

  #errorLevel(error: unknown): LogLevel {
    const { settings } = this.site;
    const { errorLevel } = settings;
    if (typeof errorLevel !== 'function') return errorLevel;
    const level: unknown = contain(settings, 'errorLevel', 'error', () => errorLevel(error));
    if (isLevel(level)) return level;
    return contain(settings, 'errorLevel', 'error', () => fail('it must return a level'));
  }

  #runHook(name: Hook, outcome?: Outcome): void {
    const { settings } = this.site;
    const hook = settings[name]!;
    contain(settings, name, undefined, () => hook(callInfo(this, outcome)));
  }

  #startSpan(): void {
    const { site, scope } = this;
    this.span = contain(site.settings, 'spans', undefined, () =>
      runtime.spans!.start(site, scope?.trace),
    );
    this.spanIds = this.span?.ids;
  }

  #endSpan(hasFailed: boolean, value: unknown): void {
    contain(this.site.settings, 'spans', undefined, () => this.span!.end(hasFailed, value));
  }

  #runInContext(fn: AnyFunction, receiver: unknown, args: unknown[]): unknown {
    const invoke = (): unknown => Reflect.apply(fn, receiver, args);
    const { scopes, idPrefix } = runtime;
    const { frame, scope } = this;
    const span = this.span;
    const inSpan = span ? () => span.run(invoke) : invoke;
    if (scopes && frame && idPrefix !== undefined) {
      return scopes.run({ frame, fields: scope?.fields, trace: scope?.trace }, inSpan);
    }
    // A generator's steps run wherever it is consumed, but belong to where it was called.
    return scopes && scope && scope !== scopes.getStore() ? scopes.run(scope, inSpan) : inSpan();
  }
}
