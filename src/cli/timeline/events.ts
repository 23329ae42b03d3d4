/** Events in Chrome's Trace Event format, as JSON text. */
import { clip, LONGEST_VALUE, toJson } from '../read/values';
import type { Call, Message, ValueTexts } from '../requests/call';
import type { Request } from '../requests/request';
import type { Span } from './spans';

const PROCESS = 1;

function json(value: unknown): string {
  const text = toJson(value);
  return text.length > LONGEST_VALUE ? toJson(clip(text)) : text;
}

export const JSON_TEXTS: ValueTexts = { args: json, value: json, error: json };

/** Adds values that are JSON text already to an object that is not empty. */
function withJson(object: object, values: Record<string, string | undefined>): string {
  let text = JSON.stringify(object).slice(0, -1);
  for (const key in values) if (values[key] !== undefined) text += `,"${key}":${values[key]}`;
  return `${text}}`;
}

export function processNameEvent(): string {
  const args = { name: 'callscribe' };
  return JSON.stringify({
    name: 'process_name',
    cat: '__metadata',
    ph: 'M',
    ts: 0,
    pid: PROCESS,
    tid: 0,
    args,
  });
}

export function threadNameEvent(tid: number): string {
  const args = { name: `Calls ${tid}` };
  return JSON.stringify({
    name: 'thread_name',
    cat: '__metadata',
    ph: 'M',
    ts: 0,
    pid: PROCESS,
    tid,
    args,
  });
}

function outcomeOf({ end, hasFailed, isConstruction }: Call): string {
  if (end) return hasFailed ? 'error' : 'done';
  return isConstruction ? 'construct' : 'unfinished';
}

export function callEvent({ call, startUs, durationUs, thread }: Span, request: Request): string {
  const { id, parentId, itemCount } = call;
  const outcome = outcomeOf(call);
  const facts = {
    outcome,
    callId: id,
    parentId,
    parentMissing:
      (parentId !== undefined && !request.calls.has(parentId) && !request.isInParts) || undefined,
    requestId: request.requestId,
    trace_id: request.traceId,
    itemCount,
    slow: call.isSlow || undefined,
  };
  const args = withJson(facts, {
    args: call.args,
    [call.hasFailed ? 'error' : 'result']: call.outcome,
  });
  const shape = outcome === 'construct' ? { ph: 'I', s: 't' } : { ph: 'X', dur: durationUs };
  return withJson(
    { name: call.name, cat: 'callscribe', ts: startUs, pid: PROCESS, tid: thread, ...shape },
    { args },
  );
}

export function messageEvent({ level, text, data }: Message, ts: number, tid: number): string {
  const event = { name: text, cat: 'callscribe', ph: 'I', s: 't', ts, pid: PROCESS, tid };
  return withJson(event, { args: withJson({ level }, { data }) });
}
