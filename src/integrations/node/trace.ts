import { runtime, type Scope, type SpanIds, type Trace } from '../../report/runtime';
import { defaultPolicy } from '../../print/printer';
import { mergeFields } from '../../reflect/fields';
import { safeCut } from '../../print/limits';
import { currentScope, randomId, requireCallback, runInScope } from './context';
import { isSendable, readHeaders, type HeaderValues, type IncomingHeaders } from './headers';
import { TracedRequest } from './request';
import { formatTraceparent, parseTraceparent } from './traceparent';

const LONGEST_REQUEST_ID = 200;
const LONGEST_TRACESTATE = 512;
const SAMPLED = 1;

/** Whole entries only, up to the length that W3C Trace Context asks everyone to pass on. */
function readTracestate(valuesOf: HeaderValues): string | undefined {
  const joined = valuesOf('tracestate').join(',');
  const end =
    joined.length > LONGEST_TRACESTATE ? joined.lastIndexOf(',', LONGEST_TRACESTATE) : undefined;
  const state = joined.slice(0, end === -1 ? 0 : end);
  return isSendable(state) ? state : undefined;
}

function readRemoteParent(valuesOf: HeaderValues): SpanIds | undefined {
  const values = valuesOf('traceparent');
  const parent = values.length === 1 ? parseTraceparent(values[0]) : undefined;
  return parent && { ...parent, state: readTracestate(valuesOf) };
}

function readRequestId(valuesOf: HeaderValues): string | undefined {
  const id = ['x-request-id', 'x-trace-id'].flatMap(valuesOf).find(Boolean);
  if (!id || id.length <= LONGEST_REQUEST_ID) return id;
  // Redacted first, because half a secret no longer looks like one.
  const head = defaultPolicy.redactor.head(id, safeCut(id, LONGEST_REQUEST_ID));
  return head.slice(0, safeCut(head, LONGEST_REQUEST_ID));
}

function settle(this: Trace): string {
  this.isSettled = true;
  return this.traceId;
}

function runInTrace<Result>(headers: IncomingHeaders, scope: Scope, fn: () => Result): Result {
  const valuesOf = readHeaders(headers);
  const remote = readRemoteParent(valuesOf);
  const active = runtime.spans?.activeIds();
  const known = remote ?? active;
  const trace: Trace = known
    ? { ...known, isSettled: true, settle }
    : { traceId: randomId(16), spanId: randomId(8), flags: SAMPLED, isSettled: false, settle };
  const outer = currentScope();
  // The id of a surrounding request must not stick to this one.
  const inherited = outer?.trace ? { ...outer.fields, requestId: undefined } : outer?.fields;
  const fields = mergeFields(inherited, { requestId: readRequestId(valuesOf) });
  const run = (): Result => runInScope({ ...scope, trace, fields }, fn);
  // A consumer loop's own span must not pull each message out of the trace that it came with.
  return active && active.traceId !== trace.traceId ? runtime.spans!.detach(run) : run();
}

/**
 * Runs `fn` in the trace of the W3C `traceparent` in `headers`, or in a new trace. Lines and
 * records gain `trace_id`, and `requestId` from `x-request-id` or `x-trace-id`.
 */
export function withTrace<Result>(headers: IncomingHeaders, fn: () => Result): Result {
  requireCallback('withTrace', fn);
  if (currentScope()?.request) return runInTrace(headers, {}, fn);
  const request = new TracedRequest();
  try {
    return request.endWith(runInTrace(headers, { request }, fn));
  } catch (error) {
    request.end();
    throw error;
  }
}

/** Headers that carry the current trace and request id onward. Empty outside any trace. */
export function traceHeaders(): Record<string, string> {
  const { trace, fields } = currentScope() ?? {};
  const span = runtime.spans?.activeIds();
  if (trace && !span) trace.isSettled = true;
  // Without spans, each outgoing request gets a parent id of its own.
  const ids = span ?? (trace && { ...trace, spanId: randomId(8) });
  if (!ids) return {};
  const headers: Record<string, string> = { traceparent: formatTraceparent(ids) };
  if (isSendable(ids.state)) headers.tracestate = ids.state;
  if (isSendable(fields?.requestId)) headers['x-request-id'] = fields.requestId;
  return headers;
}

/** `withTrace` as middleware for Express, Connect and NestJS. */
export function traceMiddleware(): (
  request: { headers?: IncomingHeaders },
  response: unknown,
  next: () => void,
) => void {
  return ({ headers }, response, next) => {
    const request = new TracedRequest();
    request.endOnClose(response);
    // It is a root, even if the server was started inside a logged call or a trace.
    return runInTrace(headers, { call: undefined, request }, next);
  };
}
