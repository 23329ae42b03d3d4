import { requestIdOf, traceIdOf, type Entry } from '../read/entry';
import { rootIdOf } from '../read/call-id';
import { Request } from './request';

export function callKeys(callId: string, parentId: string | undefined): string[] {
  const rootId = rootIdOf(callId);
  if (parentId === undefined) return [rootId ?? callId];
  const parentKey = rootIdOf(parentId) ?? parentId;
  return rootId === parentKey ? [rootId] : [rootId ?? callId, parentKey];
}

/** Both ids together, since clients reuse request ids and one trace can hold many requests. */
export function requestKeys(requestId: string | undefined, traceId: string | undefined): string[] {
  return requestId || traceId ? [[traceId, requestId].join('\n')] : [];
}

/** The requests in memory, found by any id that their records share. */
export class RequestIndex {
  readonly all = new Set<Request>();
  readonly #byKey = new Map<string, Request>();

  requestFor(entry: Entry): Request {
    const keys = requestKeys(requestIdOf(entry), traceIdOf(entry));
    if (entry.callId !== undefined) keys.push(...callKeys(entry.callId, entry.parentId));
    let request: Request | undefined;
    for (const key of keys) {
      const found = this.#byKey.get(key);
      if (found && found !== request) request = request ? this.#merge(request, found) : found;
    }
    if (!request) this.all.add((request = new Request()));
    this.#register(request, keys);
    return request;
  }

  remove(request: Request): void {
    this.setKeys(request, []);
    this.all.delete(request);
  }

  setKeys(request: Request, keys: string[]): void {
    for (const key of request.keys) this.#byKey.delete(key);
    request.keys = [];
    this.#register(request, keys);
  }

  #register(request: Request, keys: string[]): void {
    for (const key of keys) {
      if (this.#byKey.has(key)) continue;
      this.#byKey.set(key, request);
      request.keys.push(key);
    }
  }

  #merge(one: Request, other: Request): Request {
    const [larger, smaller] = one.weight >= other.weight ? [one, other] : [other, one];
    const { keys } = smaller;
    this.remove(smaller);
    larger.absorb(smaller);
    this.#register(larger, keys);
    return larger;
  }
}
