import { logFunction } from 'callscribe';
import { traceHeaders, withTrace } from 'callscribe/node';
import fc from 'fast-check';
import { captureRecords, lines } from '../support/capture';

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const PARENT = '00f067aa0ba902b7';
const VALID = `00-${TRACE}-${PARENT}-01`;
const run = logFunction(function run() {}, { include: { done: false } });

function recordFor(headers: any) {
  const records = captureRecords();
  withTrace(headers, run);
  return records[0];
}

test.each<[string, any]>([
  ['Node', { traceparent: VALID }],
  ['any letter case', { TraceParent: VALID }],
  ['fetch', new Headers({ traceparent: VALID })],
  ['a Map', new Map([['TRACEPARENT', VALID]])],
  ['Kafka', { traceparent: Buffer.from(VALID) }],
  ['a list of one', { traceparent: [new TextEncoder().encode(VALID)] }],
  ['spaces and tabs', { traceparent: ` \t${VALID}\t ` }],
  ['not sampled', { traceparent: `00-${TRACE}-${PARENT}-00` }],
  ['a later version', { traceparent: `cc-${TRACE}-${PARENT}-01` }],
  ['a later version with more', { traceparent: `cc-${TRACE}-${PARENT}-01-more` }],
])('continues the trace: %s', (_, headers) => {
  expect(recordFor(headers).trace_id).toBe(TRACE);
});

test.each<[string, any]>([
  ['no headers', undefined],
  ['version ff', { traceparent: `ff-${TRACE}-${PARENT}-01` }],
  ['a zero trace id', { traceparent: `00-${'0'.repeat(32)}-${PARENT}-01` }],
  ['a zero parent id', { traceparent: `00-${TRACE}-${'0'.repeat(16)}-01` }],
  ['upper case', { traceparent: VALID.toUpperCase() }],
  ['more in version 00', { traceparent: `${VALID}-more` }],
  ['no dash in a later version', { traceparent: `cc-${TRACE}-${PARENT}-01.more` }],
  ['a line break', { traceparent: `${VALID}\n` }],
  ['too short', { traceparent: VALID.slice(0, -1) }],
  ['two in a list', { traceparent: [VALID, VALID] }],
  ['two joined', { traceparent: `cc-${TRACE}-${PARENT}-01-more, ${VALID}` }],
  ['two keys', { traceparent: VALID, Traceparent: VALID }],
  ['an object', { traceparent: {} }],
])('starts a new trace: %s', (_, headers) => {
  const withState = headers && { ...headers, tracestate: 'a=1' };
  expect(recordFor(withState).trace_id).toMatch(/^(?!0+$|4bf92f35)[\da-f]{32}$/);
  expect(withTrace(withState, traceHeaders)).not.toHaveProperty('tracestate');
});

test('fuzzed headers agree with a reading of the rules by position', () => {
  const isHex = (part = '', length: number) =>
    part.length === length && [...part].every((digit) => '0123456789abcdef'.includes(digit));
  const traceIdOf = (header: string) => {
    const [version, trace, parent, flags, ...more] = header
      .replace(/^[ \t]+|[ \t]+$/g, '')
      .split('-');
    const isWellFormed =
      isHex(version, 2) && isHex(trace, 32) && isHex(parent, 16) && isHex(flags, 2);
    const isAllowed =
      version !== 'ff' && !header.includes(',') && (version !== '00' || !more.length);
    return isWellFormed && isAllowed && BigInt(`0x${trace}`) && BigInt(`0x${parent}`)
      ? trace
      : undefined;
  };
  const edit = fc.tuple(fc.nat(60), fc.nat(1), fc.constantFrom('', ...'0fF-g \t\n,é'));
  const outcomes = new Set<boolean>();
  fc.assert(
    fc.property(
      fc.constantFrom('00', '01', 'ff'),
      fc.array(edit, { maxLength: 3 }),
      (version, edits) => {
        const header = edits.reduce(
          (text, [at, removed, added]) => text.slice(0, at) + added + text.slice(at + removed),
          version + VALID.slice(2),
        );
        const { trace_id } = recordFor({ traceparent: header });
        expect(trace_id).toMatch(/^[\da-f]{32}$/);
        expect(header.includes(trace_id!) ? trace_id : undefined).toBe(traceIdOf(header));
        outcomes.add(!!traceIdOf(header));
      },
    ),
    { seed: 5, numRuns: 2000 },
  );
  expect(outcomes.size).toBe(2);
});

test('traceHeaders carries the trace, its flags and state, and the request id', () => {
  const headers = {
    traceparent: `01-${TRACE}-${PARENT}-00`,
    tracestate: ['a=1', 'b=2'],
    'X-Trace-Id': 'r1',
  };
  expect(withTrace(headers, traceHeaders)).toEqual({
    traceparent: expect.stringMatching(`^00-${TRACE}-(?!${PARENT})[\\da-f]{16}-00$`),
    tracestate: 'a=1,b=2',
    'x-request-id': 'r1',
  });
  expect(traceHeaders()).toEqual({});
});

test('the headers are listed once', () => {
  const ownKeys = jest.fn(Reflect.ownKeys);
  const headers = new Proxy({ traceparent: VALID, 'x-trace-id': 'r1' }, { ownKeys });
  expect(recordFor(headers)).toMatchObject({ trace_id: TRACE, requestId: 'r1' });
  expect(ownKeys).toHaveBeenCalledTimes(1);
});

test('a header that cannot be read costs only itself', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  expect(recordFor({ traceparent: VALID, 'x-request-id': proxy }).trace_id).toBe(TRACE);
  expect(recordFor(proxy).trace_id).toMatch(/^[\da-f]{32}$/);
});

test('a nested trace does not take the outer request id', () => {
  expect(withTrace({ 'x-request-id': 'outer' }, () => recordFor({}))).not.toHaveProperty(
    'requestId',
  );
});

test('text lines show the ids as context', () => {
  withTrace({ traceparent: VALID, 'x-request-id': 'r1', 'x-trace-id': 'other' }, run);
  expect(lines).toEqual([`run. Args: []. Context: {"requestId":"r1","trace_id":"${TRACE}"}.`]);
});

test('incoming text is capped, escaped, redacted and never sent on unsafely', () => {
  const forged = { traceparent: VALID, 'x-request-id': 'a\r\nb: c', tracestate: 'a=1\n' };
  expect(Object.keys(withTrace(forged, traceHeaders))).toEqual(['traceparent']);
  withTrace(forged, run);
  expect(lines[0]).toContain('"a\\r\\nb: c"');
  expect(recordFor({ 'x-request-id': 'x'.repeat(5000) }).requestId).toBe('x'.repeat(200));
  expect(recordFor({ 'x-request-id': `a://u:${'p'.repeat(300)}@h` }).requestId).toBe(
    'a://u:[REDACTED]',
  );
  const long = { traceparent: VALID, tracestate: `a=1,b=${'2'.repeat(600)}` };
  expect(withTrace(long, traceHeaders).tracestate).toBe('a=1');
});
