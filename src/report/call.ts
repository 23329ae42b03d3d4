import { fail } from '../config/read-options';
import { isLevel } from '../config/rules';
import type { Destination } from '../destinations/destination';
import type { LogLevel } from '../format/formatter-data';
import type { Printer } from '../print/printer';
import { isObject, type AnyFunction } from '../reflect/reflection';
import { callInfo, type Outcome } from './event-values';
import { contain } from './failures';
import type { HeldEvent } from './held-events';
import {
  currentCall,
  nearestRunning,
  runtime,
  type CallSpan,
  type CallState,
  type Position,
  type Request,
  type Scope,
  type SpanIds,
} from './runtime';
import { isDrawn } from './sampling';
import type { Site } from './site';
import { accepts, writeEvent } from './write-event';

type Hook = 'onStart' | 'onSuccess' | 'onError' | 'onEnd';

const NO_ARGUMENTS: unknown[] = [];

/** One call of a logged member: decides which events it gets, and runs its hooks and span. */
export class Call implements CallState {
  destination: Destination;
  instance: unknown;
  scope = runtime.scopes?.getStore();
  position: Position | undefined;
  request: Request | undefined;
  caller: Call | undefined;
  nesting = runtime.call ? runtime.call.nesting + 1 : 0;
  span: CallSpan | undefined = undefined;
  spanIds: SpanIds | undefined = undefined;
  printer: Printer | undefined = undefined;
  hasEnded = false;
  /** Itself and the calls that it made, as long as they run. They need its secrets. */
  private users = 1;
  private isSampled = false;
  private isHeld = false;
  private ownsRequest = false;
  private hasStarted = false;
  private heldStart: HeldEvent | undefined = undefined;
  private errorsBefore = runtime.errorCount;
  private startedAt: number | undefined = undefined;
  private outerCall: CallState | undefined = undefined;

  /** It has the position of the call around it until it starts. */
  constructor(
    readonly site: Site,
    receiver: unknown,
    public args: unknown[],
    hasInstance: boolean,
  ) {
    const { destination } = site.setup;
    const around = currentCall(this.scope);
    this.destination = typeof destination === 'function' ? destination(receiver) : destination;
    this.instance = hasInstance && isObject(receiver) ? receiver : undefined;
    this.position = around?.position;
    this.caller = nearestRunning(around) as Call;
    this.request = this.scope?.request ?? this.caller?.request;
  }

  /** Construction gets one line, and another if it fails. It has no hooks or span. */
  construct(): void {
    const { level, settings } = this.site.setup;
    this.spanIds = runtime.spans?.activeIds();
    this.open();
    // As a request of its own, it is held only for the error that may follow at once.
    if (this.isSampled && settings.include.construct && accepts(this, level))
      writeEvent(this, 'construct', level, this.isHeld);
  }

  start(): void {
    const { site } = this;
    const { settings, level, isObserved } = site.setup;
    this.open();
    this.hasStarted = true;
    if (this.caller) this.caller.users++;
    if (runtime.spans && site.writes) this.startSpan();
    if (this.isSampled && settings.include.start && accepts(this, level)) {
      this.heldStart = writeEvent(this, 'start', level, this.isHeld);
    }
    if (settings.onStart) this.runHook('onStart');
    // Reading the clock is a good part of a cheap call.
    if (isObserved) this.startedAt = performance.now();
  }

  /**
   * Makes this the current call until {@link leave}, and returns what to apply in place of `fn`.
   * That is `fn` itself or a bound function, so nothing of ours is left on the stack.
   */
  enter(fn: AnyFunction, receiver: unknown, args: unknown[]): AnyFunction {
    const { scopes, idPrefix } = runtime;
    const { scope, span } = this;
    let run = span ? (span.enter.bind(undefined, fn, receiver) as AnyFunction) : fn;
    if (scopes) {
      const inside: Scope | undefined =
        idPrefix === undefined
          ? scope
          : { call: this, request: scope?.request, fields: scope?.fields, trace: scope?.trace };
      // A generator's steps run wherever it is consumed, but belong to where it was called.
      if (inside && inside !== scopes.getStore())
        run = scopes.run.bind(scopes, inside, Reflect.apply, run, receiver, args);
    }
    this.outerCall = runtime.call;
    runtime.call = this;
    return run;
  }

  leave(): void {
    runtime.call = this.outerCall;
    this.outerCall = undefined;
  }

  /** Hands out this call, and from then on copies of it as it is now, each with an end of its own. */
  repeater(): () => Call {
    const state = { ...this, span: undefined, caller: undefined, users: 1 };
    let isFirst = true;
    return () => {
      const call = isFirst
        ? this
        : Object.assign(Object.create(Call.prototype), state, { startedAt: performance.now() });
      isFirst = false;
      return call;
    };
  }

  /** Only the first end counts: a finished generator can be stepped, a thenable settle twice. */
  end(hasFailed: boolean, value: unknown, itemCount?: number): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const { heldStart, request, caller } = this;
    const { settings, level, hasHooks } = this.site.setup;
    if (heldStart) request!.held!.finish(heldStart);
    // A call whose start line was written gets its end line.
    const isHeld = this.isHeld && !heldStart?.isWritten;
    const getsDone =
      !hasFailed &&
      this.isSampled &&
      settings.include.done &&
      !(isHeld && this.ownsRequest && level !== 'warn' && level !== 'error') &&
      accepts(this, level);
    if (getsDone || hasFailed || hasHooks || settings.slowMs !== undefined) {
      this.report(hasFailed, value, itemCount, !!getsDone, isHeld);
    }
    if (this.span) this.endSpan(hasFailed, value);
    if (this.ownsRequest) request!.held?.forget();
    this.heldStart = undefined;
    this.release();
    if (this.hasStarted) caller?.release();
  }

  private report(
    hasFailed: boolean,
    value: unknown,
    itemCount: number | undefined,
    getsDone: boolean,
    isHeld: boolean,
  ): void {
    const { startedAt, errorsBefore, site } = this;
    const { settings, level, hasHooks } = site.setup;
    const durationMs = startedAt === undefined ? undefined : performance.now() - startedAt;
    const isSlow = settings.slowMs !== undefined && durationMs! >= settings.slowMs;
    const outcome: Outcome = { hasFailed, value, durationMs, isSlow, itemCount, errorsBefore };
    if (hasFailed) {
      const errorLevel = site.writes && settings.include.error ? this.errorLevel(value) : 'silent';
      if (accepts(this, errorLevel)) writeEvent(this, 'error', errorLevel, false, outcome);
    } else if (isSlow) {
      if (site.writes && accepts(this, 'warn')) writeEvent(this, 'done', 'warn', false, outcome);
    } else if (getsDone) {
      writeEvent(this, 'done', level as 'info', isHeld, outcome);
    }
    if (!hasHooks || !this.hasStarted) return;
    this.runHook(hasFailed ? 'onError' : 'onSuccess', outcome);
    this.runHook('onEnd', outcome);
  }

  /** Takes the next place in the tree, unless the filter leaves the call out. */
  private open(): void {
    const { site, destination, position: parent } = this;
    if (!site.writes) return;
    const tree = parent?.tree ?? { size: 0 };
    this.position = {
      root: parent ? parent.root : ++runtime.rootCount,
      index: tree.size++,
      depth: parent ? parent.depth + 1 : 0,
      parentIndex: parent ? parent.index : -1,
      tree,
      site,
      destination,
    };
    if (!this.request) {
      this.request = { draw: undefined, held: undefined };
      this.ownsRequest = true;
    }
    const isWritten = isDrawn(site.setup, this.request);
    this.isHeld = !isWritten && !!site.setup.settings.hold;
    this.isSampled = isWritten || this.isHeld;
  }

  /** A timer may keep the call, and must not keep its values or an endless chain of callers. */
  private release(): void {
    if (--this.users > 0) return;
    this.args = NO_ARGUMENTS;
    this.instance = this.printer = this.scope = undefined;
    this.caller = nearestRunning(this.caller) as Call;
  }

  private errorLevel(error: unknown): LogLevel {
    const { settings } = this.site.setup;
    const { errorLevel } = settings;
    if (typeof errorLevel !== 'function') return errorLevel;
    const level: unknown = contain(settings, 'errorLevel', 'error', () => errorLevel(error));
    if (isLevel(level)) return level;
    return contain(settings, 'errorLevel', 'error', () => fail('it must return a level'));
  }

  private runHook(name: Hook, outcome?: Outcome): void {
    const { settings } = this.site.setup;
    const hook = settings[name];
    if (hook) contain(settings, name, undefined, () => hook(callInfo(this, outcome)));
  }

  private startSpan(): void {
    const { site, scope } = this;
    this.span = contain(site.setup.settings, 'spans', undefined, () =>
      runtime.spans!.start(site, scope?.trace),
    );
    this.spanIds = this.span?.ids;
  }

  private endSpan(hasFailed: boolean, value: unknown): void {
    contain(this.site.setup.settings, 'spans', undefined, () => this.span!.end(hasFailed, value));
  }
}
