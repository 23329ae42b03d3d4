import { hasProperties, isFunction } from '../../reflect/reflection';

/** Node's or Kafka's header object, a fetch `Headers` or a `Map`. Values may be Buffers. */
export type IncomingHeaders = object | null | undefined;

/** Every value sent under a name, which is given in lower case. Odd headers give none. */
export type HeaderValues = (name: string) => string[];

/** Far above any header that is read here, so that decoding a huge Buffer costs little. */
const MOST_BYTES = 4096;

function decode(value: unknown): string[] {
  if (typeof value === 'string' || typeof value === 'number') return [String(value)];
  if (!ArrayBuffer.isView(value)) return [];
  const length = Math.min(value.byteLength, MOST_BYTES);
  return [Buffer.from(value.buffer, value.byteOffset, length).toString()];
}

function entriesOf(headers: object): [unknown, unknown][] {
  const isIterable = isFunction((headers as Partial<Iterable<unknown>>)[Symbol.iterator]);
  return isIterable ? [...(headers as Iterable<[unknown, unknown]>)] : Object.entries(headers);
}

function orNone<Item>(read: () => Item[]): Item[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** Lists the headers once, for all the names that a request is asked for. */
export function readHeaders(headers: IncomingHeaders): HeaderValues {
  const entries = hasProperties(headers)
    ? orNone(() => entriesOf(headers).map(([key, value]) => [String(key).toLowerCase(), value]))
    : [];
  return (name) =>
    orNone(() =>
      entries
        .filter(([key]) => key === name)
        .flatMap(([, value]) => [value].flat().flatMap(decode)),
    );
}

/** Node refuses to send other characters, and they could smuggle in a header. */
export function isSendable(value: unknown): value is string {
  return typeof value === 'string' && /^[\t -~]+$/.test(value);
}
