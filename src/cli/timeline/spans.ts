/**
 * Turns calls into spans that nest exactly, as a flame chart needs. Durations are precise, but
 * times are not: a logger's clock ticks in milliseconds, and a record is stamped a little after its
 * duration is measured. So durations are kept, and starts move as far as the order of events needs.
 */
import { compareMoments, type Call } from '../requests/call';
import { flatten, type Branch } from '../requests/forest';

export interface Span {
  call: Call;
  /** `NaN` until it is placed, where the log has no times. */
  startUs: number;
  durationUs: number;
  children: Span[];
  /** The span that it is drawn inside. Without one, it needs a thread that is free. */
  host: Span | undefined;
  thread: number;
}

const endOf = ({ startUs, durationUs }: Span): number => startUs + durationUs;

/** A call with no duration of its own lasts as long as there is any sign of it. */
function measure(call: Call, children: Span[]): Span {
  const span: Span = { call, startUs: NaN, durationUs: 0, children, host: undefined, thread: 0 };
  if (call.end && call.durationMs !== undefined) {
    span.durationUs = Math.round(call.durationMs * 1000);
    span.startUs = Math.round(call.end.timeUs) - span.durationUs;
    return span;
  }
  span.startUs = Math.round(call.startUs);
  const ends = [call.end, call.messages?.at(-1)].map((moment) => moment?.timeUs ?? NaN);
  let childrenUs = 0;
  let previous: Span | undefined;
  for (const child of call.end ? [] : children) {
    ends.push(endOf(child));
    if (previous && !follows(child, previous)) continue;
    childrenUs += child.durationUs;
    previous = child;
  }
  span.durationUs = ends.reduce(
    (most, end) => Math.max(most, Math.round(end) - span.startUs || 0),
    childrenUs,
  );
  return span;
}

function follows(span: Span, previous: Span): boolean {
  const { start, clockErrorUs } = span.call;
  const { call } = previous;
  const previousEnd = call.end ?? (call.isConstruction ? call.start : undefined);
  if (!previousEnd) return false;
  if (start) return compareMoments(previousEnd, start) < 0;
  return !(endOf(previous) - span.startUs > clockErrorUs);
}

function endsWithin({ call, durationUs }: Span, parent: Span): boolean {
  if (durationUs > parent.durationUs) return false;
  const last = call.end ?? (call.isConstruction ? call.start : undefined);
  return !parent.call.end || (last !== undefined && compareMoments(last, parent.call.end) < 0);
}

/** Moves spans that ran one after another, as little as it takes for them to fit. */
function fitInRow(row: Span[], fromUs: number, toUs: number): void {
  for (const span of row) {
    span.startUs = Math.max(span.startUs || fromUs, fromUs);
    fromUs = endOf(span);
  }
  for (const span of row.toReversed()) {
    toUs = span.startUs = Math.min(span.startUs, toUs - span.durationUs);
  }
}

function placeChildren(parent: Span): void {
  const row: Span[] = [];
  let freeUs = parent.durationUs;
  const others = parent.children.filter((child) => {
    const previous = row.at(-1);
    const fits = endsWithin(child, parent) && child.durationUs <= freeUs;
    if (!fits || (previous && !follows(child, previous))) return true;
    child.host = parent;
    freeUs -= child.durationUs;
    row.push(child);
    return false;
  });
  fitInRow(row, parent.startUs, endOf(parent));
  for (const child of others) {
    fitInRow([child], parent.startUs, endsWithin(child, parent) ? endOf(parent) : Infinity);
  }
}

/**
 * The spans of the calls that `isDrawn` picks, parents first. `startFor` places a top span that
 * has no time.
 */
export function spansOf(
  tops: Branch[],
  isDrawn: (call: Call) => boolean,
  startFor: (durationUs: number) => number,
): Span[] {
  // A call that is not drawn hands its children to its own parent.
  const spansAt = new Map<Branch, Span[]>();
  const spansUnder = (branches: Branch[]): Span[] =>
    branches.length === 1 ? spansAt.get(branches[0])! : branches.flatMap((it) => spansAt.get(it)!);
  for (const branch of flatten(tops).reverse()) {
    const children = spansUnder(branch.children);
    spansAt.set(branch, isDrawn(branch.call) ? [measure(branch.call, children)] : children);
  }
  const spans = [...spansUnder(tops)];
  for (const span of spans) {
    if (Number.isNaN(span.startUs)) span.startUs = startFor(span.durationUs);
    placeChildren(span);
    for (const child of span.children) spans.push(child);
  }
  return spans;
}
