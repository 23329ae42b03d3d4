import { getHeapStatistics } from 'node:v8';
import { requestIdOf, traceIdOf, type Entry } from '../read/entry';
import { countText, warnOnce } from '../terminal';
import type { Call, ValueTexts } from './call';
import { forestOf } from './forest';
import type { Request } from './request';
import { callKeys, RequestIndex, requestKeys } from './request-index';

/** The most calls and messages in memory, each of which takes up to about 1.5 KB. */
const CAP = getHeapStatistics().heap_size_limit < 2 ** 30 ? 20_000 : 200_000;
/** Making room walks every request, so it makes enough to last a while. */
const AFTER_MAKING_ROOM = CAP * 0.75;
const LARGE_REQUEST = CAP / 20;
/** For this many records, a finished request waits for another root or a record that is late. */
const LINGER_RECORDS = 5_000;

const OVER_CAP =
  `unfinished requests reached the cap of ${countText(CAP)} calls, ` +
  'so some are written early or in parts.';

/** `final` has all that the log will give. After `part`, its running calls are kept. */
export type Release = 'final' | 'early' | 'part';

export interface RequestWriter {
  readonly texts: ValueTexts;
  readonly wantedId?: string;
  write(request: Request, release: Release): void;
  /** Takes out of a large request what will not be written anyway. */
  shrink?(request: Request): void;
}

function isFinished(request: Request): boolean {
  if (request.checkedPlace === request.lastPlace) return false;
  request.checkedPlace = request.lastPlace;
  let hasAllParents = true;
  for (const { isRunning, isOver, parentId } of request.calls.values()) {
    if (isRunning || (parentId === undefined && !isOver)) return false;
    hasAllParents &&= parentId === undefined || request.calls.has(parentId);
  }
  return hasAllParents || forestOf(request).every(({ call }) => call.isOver);
}

/** In the order that their roots ended. Those that never did come last. */
export function inEndOrder(requests: Iterable<Request>): Request[] {
  const endOf = ({ endPlace, calls, lastPlace }: Request): number =>
    endPlace ?? (calls.size === 0 ? lastPlace : Number.MAX_SAFE_INTEGER);
  return [...requests].sort((one, other) => endOf(one) - endOf(other));
}

/** Sorts interleaved records into requests, and hands each to the writer in bounded memory. */
export class Assembler {
  readonly #index = new RequestIndex();
  #place = 0;
  /** The weight of all requests together. */
  #weight = 0;

  constructor(private readonly writer: RequestWriter) {}

  get requests(): ReadonlySet<Request> {
    return this.#index.all;
  }

  add(entry: Entry): void {
    const { texts, wantedId } = this.writer;
    const request = this.#index.requestFor(entry);
    const place = ++this.#place;
    const callId = entry.callId ?? (entry.event === 'message' ? undefined : `record ${place}`);
    const weightBefore = request.weight;
    request.add(entry, callId, place, texts);
    if (wantedId && [requestIdOf(entry), traceIdOf(entry)].includes(wantedId)) {
      request.isWanted = true;
    }
    this.#weight += request.weight - weightBefore;
    if (place % LINGER_RECORDS === 0) this.#releaseFinished(place - LINGER_RECORDS);
    if (this.#weight > CAP) this.#makeRoom();
  }

  finish(): void {
    for (const request of inEndOrder(this.requests)) this.#release(request, 'final');
  }

  #release(request: Request, release: Release): void {
    this.#weight -= request.weight;
    this.#index.remove(request);
    this.writer.write(request, release);
  }

  #releaseFinished(quietSince: number): void {
    const quiet = [...this.requests].filter(({ lastPlace }) => lastPlace <= quietSince);
    for (const request of inEndOrder(quiet.filter(isFinished))) this.#release(request, 'final');
  }

  /** From the step that loses nothing to the one that loses most. */
  #makeRoom(): void {
    const isFull = (): boolean => this.#weight > AFTER_MAKING_ROOM;
    const large = (): Request[] => [...this.requests].filter((it) => it.weight > LARGE_REQUEST);
    for (const request of large()) this.#reduce(request, () => this.writer.shrink?.(request));
    if (isFull()) this.#releaseFinished(this.#place - LARGE_REQUEST);
    if (isFull()) this.#releaseFinished(this.#place);
    if (!isFull()) return;
    warnOnce(OVER_CAP);
    for (const request of large()) this.#reduce(request, () => this.#releasePart(request));
    for (const request of [...this.requests].sort((a, b) => a.lastPlace - b.lastPlace)) {
      if (isFull()) this.#release(request, 'early');
    }
  }

  #reduce(request: Request, takeOut: () => void): void {
    this.#weight -= request.weight;
    takeOut();
    const keys = requestKeys(request.requestId, request.traceId);
    for (const { id, parentId } of request.calls.values()) keys.push(...callKeys(id, parentId));
    this.#index.setKeys(request, keys);
    request.weighAgain();
    this.#weight += request.weight;
  }

  #releasePart(request: Request): void {
    request.isInParts = true;
    this.writer.write(request, 'part');
    const running: Call[] = [...request.calls.values()].filter((call) => call.isRunning);
    const kept = new Set(running.flatMap(({ id, parentId }) => [id, parentId]));
    request.messages = [];
    for (const [id, call] of request.calls) {
      call.messages = undefined;
      if (!kept.has(id)) request.calls.delete(id);
    }
  }
}
