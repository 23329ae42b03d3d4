import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
import { logFunction } from 'callscribe';
import { traceHeaders, withTrace } from 'callscribe/node';
import { enableSpans } from 'callscribe/otel';

trace.setGlobalTracerProvider(new BasicTracerProvider());
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());

const parentWith = (flags: string) => `00-${'a'.repeat(32)}-${'b'.repeat(16)}-${flags}`;
const send = logFunction(traceHeaders);
const members = (count: number, value = 'v') =>
  Array.from({ length: count }, (_, index) => `k${index}=${value}`).join();
const ALL_VALUES = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index));
const EVERY_CHARACTER = `az09_-*/@=${ALL_VALUES.replace(/[,=]/g, '')}`;

describe.each(['off', 'on'])('with spans %s', (spans) => {
  let turnOff: (() => void) | undefined;
  beforeAll(() => void (turnOff = spans === 'on' ? enableSpans() : undefined));
  afterAll(() => turnOff?.());

  test.each<[string, unknown, string?]>([
    ['empty headers', ['', ''], undefined],
    ['an empty header among others', ['a=1', '', 'b=2'], 'a=1,b=2'],
    ['white space around members', '\t a=1 \t, \t,b= 2 ', 'a=1,b= 2'],
    ['every allowed character', EVERY_CHARACTER, EVERY_CHARACTER],
    ['keys of level 2', '1a=1,b@=2,c@@d=3', '1a=1,b@=2,c@@d=3'],
    ['a key twice', ['a=1,b=2', 'a=3'], 'a=1,b=2'],
    ['an upper-case key', 'FOO=1', undefined],
    ['a space in a key', 'a =1,b=2', undefined],
    ['a dot in a key', 'a.b=1', undefined],
    ['a key that starts with @', '@a=1,b=2', undefined],
    ['= in a value', 'a=b=c', undefined],
    ['an empty value', 'a=,b=2', undefined],
    ['a tab in a value', 'a=1\t2', undefined],
    ['no value', 'a', undefined],
    ['a key of 256', `${'k'.repeat(256)}=1`, `${'k'.repeat(256)}=1`],
    ['a key of 257', ['a=1', `${'k'.repeat(257)}=1`], undefined],
    ['a value of 256', members(1, 'v'.repeat(256)), members(1, 'v'.repeat(256))],
    ['a value of 257', `${members(1, 'v'.repeat(257))},b=2`, 'b=2'],
    ['32 members', members(32), members(32)],
    ['33 members', members(33), undefined],
    ['too much', members(6, 'v'.repeat(100)), members(4, 'v'.repeat(100))],
    [
      'too much, with a large member',
      `big=${'v'.repeat(200)},${members(4, 'v'.repeat(100))}`,
      members(4, 'v'.repeat(100)),
    ],
    ['a huge Buffer', Buffer.from(`a=1,${' '.repeat(19_990)}b=${'2'.repeat(99)}`), undefined],
  ])('tracestate with %s', (_, tracestate, expected) => {
    const sent = withTrace({ traceparent: parentWith('01'), tracestate }, send);
    expect(sent.tracestate).toBe(expected);
    expect(sent.traceparent).toContain('a'.repeat(32));
  });

  test('the random flag travels on, and unknown flags do not', () => {
    expect(withTrace({ traceparent: parentWith('ff') }, send).traceparent).toMatch(/-03$/);
  });
});

test('a trace that starts here has random ids, and says so', () => {
  const sent = Array.from({ length: 500 }, () => withTrace({}, traceHeaders).traceparent);
  for (const header of sent) expect(header).toMatch(/^00-[\da-f]{32}-[\da-f]{16}-03$/);
  expect(new Set(sent.flatMap((header) => header.split('-').slice(1, 3))).size).toBe(1000);
});
