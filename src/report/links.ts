import type { Destination } from '../destinations/destination';
import type { CallPosition, LinkIds } from '../format/formatter-data';
import { runtime, type Frame, type Scope, type SpanIds } from './runtime';
import type { Site } from './site';

export function currentFrame(scope: Scope | undefined): Frame | undefined {
  return runtime.idPrefix === undefined ? runtime.frame : scope?.frame;
}

export function openFrame(parent: Frame | undefined, site: Site, destination: Destination): Frame {
  const tree = parent?.tree ?? { size: 0 };
  return {
    root: parent ? parent.root : ++runtime.rootCount,
    index: tree.size++,
    depth: parent ? parent.depth + 1 : 0,
    parentIndex: parent ? parent.index : -1,
    tree,
    site,
    destination,
    call: undefined,
  };
}

/** The part of a frame that formatters may see. */
export function positionOf({ root, index, depth }: Frame): CallPosition {
  return { root, index, depth };
}

export function hexFlags(flags: number): string {
  return flags.toString(16).padStart(2, '0');
}

/** A span's trace id wins over the scope's, so that logs and traces agree on one. */
export function linkIds(
  frame: Frame | undefined,
  scope: Scope | undefined,
  span: SpanIds | undefined,
): LinkIds | undefined {
  const { idPrefix } = runtime;
  const trace = scope?.trace;
  if (idPrefix === undefined && !trace && !span) return undefined;
  const ids: LinkIds = {};
  if (frame && idPrefix !== undefined) {
    ids.callId = `${idPrefix}-${frame.root}.${frame.index}`;
    if (frame.depth > 0) ids.parentId = `${idPrefix}-${frame.root}.${frame.parentIndex}`;
    ids.depth = frame.depth;
  }
  if (span) {
    ids.trace_id = span.traceId;
    ids.span_id = span.spanId;
    ids.trace_flags = hexFlags(span.flags);
  } else if (trace) {
    ids.trace_id = trace.settle();
  }
  return ids;
}
