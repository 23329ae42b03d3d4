import { TextDestination } from '../destinations/text';
import type { EventData, LinkIds } from '../format/formatter-data';
import { runtime, type CallState } from '../report/runtime';

export function hexFlags(flags: number): string {
  return flags.toString(16).padStart(2, '0');
}

/** A span's trace id wins over the scope's, so that logs and traces agree on one. */
export function addIds(data: EventData, { place, scope, span, destination }: CallState): void {
  const { idPrefix } = runtime;
  const trace = scope?.trace;
  const spanIds = span ? span.ids : runtime.spans?.activeIds();
  if (idPrefix === undefined && !trace && !spanIds) return;
  const ids: LinkIds = (data.ids = {});
  if (place && idPrefix !== undefined) {
    const tree = `${idPrefix}-${place.root}.`;
    ids.callId = tree + place.index;
    if (place.depth > 0) ids.parentId = tree + place.parentIndex;
    ids.depth = place.depth;
  }
  if (spanIds) {
    ids.trace_id = spanIds.traceId;
    ids.span_id = spanIds.spanId;
    ids.trace_flags = hexFlags(spanIds.flags);
  } else if (trace) {
    ids.trace_id = trace.settle();
  }
  // A text line has no ids of its own, so the trace id goes with its context.
  if (trace && destination instanceof TextDestination) (data.fields ??= {}).trace_id = ids.trace_id;
}
