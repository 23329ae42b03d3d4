/** A logger takes the level and text of a `scopedLog` message out of the record. */
import { stripVTControlCharacters } from 'node:util';
import type { Entry } from './entry';
import { asName, clip, copyOf } from './values';

/** pino and bunyan count levels in tens. */
const NUMBERED_LEVELS = ['trace', 'trace', 'debug', 'info', 'warn', 'error'];
const OTHER_NAMES = new Map([
  ['silly', 'trace'],
  ['verbose', 'trace'],
  ['log', 'info'],
  ['warning', 'warn'],
  ['fatal', 'error'],
]);
const CONTAINER_PREFIX = /^\s*([\w.-]+ +\| )?(\[pod\/\S+\] )?(\d{4}-\d\d-\d\dT\S+ )?/;
const NEST_PREFIX = /^\[[^\]]+\] \d+ +- .{0,40}? (VERBOSE|DEBUG|LOG|WARN|ERROR|FATAL) (\[.*?\] )?/;

function levelName(level: unknown): string {
  if (typeof level === 'number') return NUMBERED_LEVELS[Math.floor(level / 10)] ?? 'error';
  const name = stripVTControlCharacters(asName(level) ?? 'info').toLowerCase();
  return OTHER_NAMES.get(name) ?? name;
}

export function messageOf({ fields, envelope, lead }: Entry): { level: string; text: string } {
  const line = stripVTControlCharacters(clip(lead)).replace(CONTAINER_PREFIX, '');
  const nest = NEST_PREFIX.exec(line);
  const level = levelName(fields.level ?? envelope.level ?? envelope.severity ?? nest?.[1]);
  const texts = [
    fields.message,
    fields.msg,
    copyOf(line.slice(nest?.[0].length).trim()) || undefined,
    envelope.msg,
    envelope.message,
    // pino writes the message last, whatever its `messageKey`.
    typeof envelope.level === 'number' ? Object.values(envelope).at(-1) : undefined,
  ];
  return { level, text: clip(texts.find((text) => typeof text === 'string') ?? '') };
}
