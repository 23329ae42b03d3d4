import type { LinkIds } from '../format/formatter-data';
import { runtime, type CallState } from './runtime';

export function hexFlags(flags: number): string {
  return flags.toString(16).padStart(2, '0');
}

/** A span's trace id wins over the scope's, so that logs and traces agree on one. */
export function linkIds({ position, scope, spanIds }: CallState): LinkIds | undefined {
  const { idPrefix } = runtime;
  const trace = scope?.trace;
  if (idPrefix === undefined && !trace && !spanIds) return undefined;
  const ids: LinkIds = {};
  if (position && idPrefix !== undefined) {
    const tree = `${idPrefix}-${position.root}.`;
    ids.callId = tree + position.index;
    if (position.depth > 0) ids.parentId = tree + position.parentIndex;
    ids.depth = position.depth;
  }
  if (spanIds) {
    ids.trace_id = spanIds.traceId;
    ids.span_id = spanIds.spanId;
    ids.trace_flags = hexFlags(spanIds.flags);
  } else if (trace) {
    ids.trace_id = trace.settle();
  }
  return ids;
}
