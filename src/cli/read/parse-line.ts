import { toEntry, type Entry } from './entry';
import { asRecord } from './record';
import { isFields, type Fields } from './values';

/** Where loggers, and Docker's own log files, put what they were given. */
const MESSAGE_KEYS = ['message', 'msg', 'log'];
const DEEPEST_WRAPPING = 3;
/** A line full of braces must not cost a parse for each. */
const MOST_TRIES = 8;

function parseObject(text: string): Fields | undefined {
  try {
    return JSON.parse(text) as Fields;
  } catch {
    return undefined;
  }
}

/** A logger may nest fields under any key, so the message beside them has to vouch for them. */
function nestedRecord(envelope: Fields): Fields | undefined {
  const msg = envelope.msg ?? envelope.message;
  if (typeof msg !== 'string') return undefined;
  return Object.values(envelope)
    .filter(isFields)
    .map(asRecord)
    .find((it) => it && (it.event === 'message' || msg.startsWith(it.call as string)));
}

function unwrap(object: Fields, envelope: Fields, lead: string, depth: number): Entry | undefined {
  const record = asRecord(object);
  if (record) return toEntry(record, envelope, lead);
  if (depth === DEEPEST_WRAPPING) return undefined;
  for (const key of MESSAGE_KEYS) {
    const inner = object[key];
    const entry = isFields(inner)
      ? unwrap(inner, object, '', depth + 1)
      : typeof inner === 'string' && findIn(inner, object, depth + 1);
    if (entry) return entry;
  }
  const nested = nestedRecord(object);
  return nested && toEntry(nested, object, '');
}

/** The text before a record may hold braces too, but a record after text begins with `event`. */
function nextStart(text: string, from: number, tries: number): number {
  const record = tries >= MOST_TRIES / 2 ? text.indexOf('{"event"', from) : -1;
  return record < 0 ? text.indexOf('{"', from) : record;
}

function findIn(text: string, envelope: Fields | undefined, depth: number): Entry | undefined {
  if (!text.includes('event')) return undefined;
  const end = text.lastIndexOf('}') + 1;
  let start = text.indexOf('{');
  for (let tries = 1; start >= 0 && start < end && tries <= MOST_TRIES; tries++) {
    // In a line that was cut short, a whole object may be left that is only one of its values.
    const object = text.endsWith('":', start) ? undefined : parseObject(text.slice(start, end));
    if (object) return unwrap(object, envelope ?? object, text.slice(0, start), depth);
    start = nextStart(text, start + 1, tries);
  }
  return undefined;
}

export function looksLikeRecord(line: string): boolean {
  return /"event\\*":/.test(line) && /"className\\*":/.test(line);
}

/** Finds the record in a line, whatever prefix, colour or logger's object surrounds it. */
export function parseLine(line: string): Entry | undefined {
  return findIn(line, undefined, 0);
}
