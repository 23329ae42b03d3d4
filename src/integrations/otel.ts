import {
  context,
  createTraceState,
  isSpanContextValid,
  SpanStatusCode,
  trace,
  type Context,
  type SpanContext,
} from '@opentelemetry/api';
import { callName, qualifiedName } from '../format/call-name';
import { runtime, type CallSpan, type SpanIds, type Trace } from '../report/runtime';
import type { Site } from '../report/site';
import { isErrorValue, typeNameOf } from '../reflect/per-prototype';
import { switchOn } from './switch';

function idsOf(span: SpanContext | undefined): SpanIds | undefined {
  if (!span || !isSpanContextValid(span)) return undefined;
  const { traceId, spanId, traceFlags, traceState } = span;
  return { traceId, spanId, flags: traceFlags, state: traceState?.serialize() };
}

function activeIds(): SpanIds | undefined {
  return idsOf(trace.getSpanContext(context.active()));
}

function withRemoteParent({ traceId, spanId, flags, state }: Trace): Context {
  return trace.setSpanContext(context.active(), {
    traceId,
    spanId,
    traceFlags: flags,
    traceState: state ? createTraceState(state) : undefined,
    isRemote: true,
  });
}

/** The error's class, or the value that the semantic conventions give for none. */
function errorType(error: unknown): string {
  try {
    if (isErrorValue(error)) return typeNameOf(error);
  } catch {
    // A revoked Proxy was thrown, and the span must still end.
  }
  return '_OTHER';
}

function start(site: Site, scopeTrace: Trace | undefined): CallSpan {
  const orphanedTrace = activeIds() ? undefined : scopeTrace;
  const parent = orphanedTrace?.isSettled ? withRemoteParent(orphanedTrace) : context.active();
  const attributes = { 'code.function.name': qualifiedName(site.className, site.propertyName) };
  const span = trace.getTracer('callscribe').startSpan(callName(site), { attributes }, parent);
  const ids = idsOf(span.spanContext());
  // A new trace takes the id of its first span. That span is a true root, and the sampler decides.
  if (ids && orphanedTrace && !orphanedTrace.isSettled) {
    Object.assign(orphanedTrace, ids, { isSettled: true });
  }
  const inside = trace.setSpan(parent, span);
  return {
    ids,
    enter: context.with.bind(context, inside) as CallSpan['enter'],
    end(hasFailed, outcome) {
      // Neither message nor stack: they can hold secrets, and the log has them redacted.
      if (hasFailed) {
        span.setAttribute('error.type', errorType(outcome));
        span.setStatus({ code: SpanStatusCode.ERROR });
      }
      span.end();
    },
  };
}

/**
 * Makes each logged call an active OpenTelemetry span, and adds its ids to records.
 * @returns A function that turns it off.
 */
export function enableSpans(): () => void {
  return switchOn('spans', () => {
    runtime.spans = {
      start,
      activeIds,
      detach: (fn) => context.with(trace.deleteSpan(context.active()), fn),
    };
    return () => {
      runtime.spans = undefined;
    };
  });
}
