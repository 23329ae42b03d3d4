import { currentView, type CallView } from '../print/call-view';
import { escapeControls } from '../print/escape';
import { isObject, isPlainObject, type UserValue } from '../reflect/reflection';
import { callName } from './call-name';
import {
  isSwitchedOn,
  type EventData,
  type LinkIds,
  type LogEvent,
  type WrittenLevel,
} from './formatter-data';

/** One event as plain JSON data: bounded, redacted and safe to keep. */
export interface LogRecord extends LinkIds {
  event: LogEvent;
  level: WrittenLevel;
  /** Milliseconds since the epoch. */
  time: number;
  /** `Class.method`, or what the `name` option gave. Empty for a message outside any call. */
  call: string;
  className: string;
  method: string;
  /** Keyed by parameter name, or `arg0` and so on. A rest parameter holds an array. */
  args?: Record<string, UserValue>;
  /** Needs `include.classInstance`. */
  instance?: UserValue;
  result?: UserValue;
  error?: UserValue;
  /** How many items a generator yielded. */
  itemCount?: number;
  durationMs?: number;
  slow?: true;
  /** The text of a `scopedLog` call. */
  message?: string;
  /** The data of a `scopedLog` call. */
  data?: UserValue;
  /** From the `fields` option and the surrounding context. */
  [field: string]: unknown;
}

/** Never taken from a user's fields, even in a record that lacks them. */
const RESERVED_KEYS = ['args', 'result', 'error', 'durationMs', 'slow'];

function recordArguments({ args, hasMappedValue }: EventData, view: CallView): LogRecord['args'] {
  const named = view.namedArguments(args);
  const [only] = hasMappedValue ? Object.values(named) : [];
  return isObject(only) && isPlainObject(only) ? { ...only } : named;
}

function addCall(record: LogRecord, data: EventData, view: CallView): void {
  const { include, classInstance, durationMs } = data;
  const line = data.error === undefined ? 'start' : 'end';
  if (isSwitchedOn(include.args, line)) record.args = recordArguments(data, view);
  if (classInstance !== undefined && isSwitchedOn(include.classInstance, line)) {
    record.instance = view.data(classInstance);
  }
  if (include.result && data.result !== undefined) {
    record[data.error ? 'error' : 'result'] = view.data(data.result);
  }
  if (data.itemCount !== undefined) record.itemCount = data.itemCount;
  if (durationMs !== undefined) record.durationMs = Math.round(durationMs * 1000) / 1000;
  if (data.slow) record.slow = true;
}

export function toRecord(data: EventData, event: LogEvent): LogRecord {
  const view = currentView();
  const record: LogRecord = {
    event,
    level: data.level ?? (data.error ? 'error' : 'info'),
    time: Date.now(),
    call: callName(data),
    className: escapeControls(data.className),
    method: escapeControls(String(data.propertyName)),
  };
  if (event === 'message') {
    record.message = view.data(data.message) as string;
    if (data.data !== undefined) record.data = view.data(data.data);
  } else {
    addCall(record, data, view);
  }
  if (data.ids) Object.assign(record, data.ids);
  const fields = view.data(data.fields);
  if (!isObject(fields)) return record;
  const isFree = (key: string): boolean =>
    !Object.hasOwn(record, key) && !RESERVED_KEYS.includes(key);
  return {
    ...record,
    ...Object.fromEntries(Object.entries(fields).filter(([key]) => isFree(key))),
  };
}
