import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  AlwaysOffSampler,
  AlwaysOnSampler,
  BasicTracerProvider,
  InMemorySpanExporter,
  ParentBasedSampler,
  SamplingDecision,
  SimpleSpanProcessor,
  type Sampler,
} from '@opentelemetry/sdk-trace-base';
import { logFunction, type LogRecord } from 'callscribe';
import { scopedLog, traceHeaders, withTrace } from 'callscribe/node';
import { enableSpans } from 'callscribe/otel';
import { captureRecords, delay } from '../support/capture';

const [TRACE, PARENT] = ['a'.repeat(32), 'b'.repeat(16)];
const from = (flags: string, tracestate?: string) => ({
  traceparent: `00-${TRACE}-${PARENT}-${flags}`,
  tracestate,
});

const exporter = new InMemorySpanExporter();
const processor = new SimpleSpanProcessor(exporter);
const spans = () => exporter.getFinishedSpans();
const send = logFunction(traceHeaders, { name: 'send' });
const byHand = () => trace.getTracer('app').startSpan('own').end();

function useSampler(sampler?: Sampler) {
  trace.disable();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ sampler, spanProcessors: [processor] }));
}

context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
let records: LogRecord[];
let turnOff: () => void;
beforeEach(() => {
  useSampler();
  exporter.reset();
  records = captureRecords();
  turnOff = enableSpans();
});
afterEach(() => turnOff());

describe('with a traceparent', () => {
  test('a span started by hand is a child of the remote parent', async () => {
    await withTrace(from('01', 'k=v'), () => delay().then(byHand));
    const [span] = spans();
    expect(span.parentSpanContext).toMatchObject({
      traceId: TRACE,
      spanId: PARENT,
      isRemote: true,
    });
    expect(span.spanContext().traceState!.get('k')).toBe('v');
  });

  test("the caller's choice not to sample holds", () => {
    withTrace(from('00'), () => [byHand(), send()]);
    expect(spans()).toEqual([]);
  });

  test("a server's span in that trace stays the parent", () => {
    withTrace(from('01'), () =>
      trace.getTracer('app').startActiveSpan('server', (server) => {
        withTrace(from('01'), send);
        expect(spans()[0].parentSpanContext!.spanId).toBe(server.spanContext().spanId);
      }),
    );
  });

  test('a nested trace has its own parent, or none', () => {
    const other = { traceparent: `00-${TRACE}-${'c'.repeat(16)}-01` };
    withTrace(from('01'), () => [withTrace(other, byHand), withTrace({}, byHand)]);
    expect(spans().map((span) => span.parentSpanContext?.spanId)).toEqual([
      'c'.repeat(16),
      undefined,
    ]);
  });

  test('outside any span, headers pass the parent on, and lines do not claim it', () => {
    const sent = withTrace(from('01'), () => (scopedLog.info('before'), traceHeaders()));
    expect(sent).toEqual({ traceparent: from('01').traceparent });
    expect([records[0].trace_id, records[0].span_id, spans()]).toEqual([TRACE, undefined, []]);
  });

  test.each(['00', '01', '02', '03'])('flags %s travel on', (flags) => {
    const sent = withTrace(from(flags), () => [
      send(),
      trace.getTracer('app').startActiveSpan('own', () => send()),
    ]);
    expect(sent.map(({ traceparent }) => traceparent.slice(-2))).toEqual([flags, flags]);
  });

  test('the random flag does not pass to another trace', () => {
    const sent = withTrace(from('03'), () =>
      trace.getTracer('app').startActiveSpan('own', { root: true }, () => send()),
    );
    expect(sent.traceparent).toMatch(/-01$/);
  });

  test('keys of level 2 travel on, and a sampler can change the state', () => {
    expect(withTrace(from('01', '1st=a,b@c@d=e'), send).tracestate).toBe('1st=a,b@c@d=e');
    useSampler({
      shouldSample: (parent) => ({
        decision: SamplingDecision.RECORD_AND_SAMPLED,
        traceState: trace.getSpanContext(parent)!.traceState!.unset('a').set('c', 'new'),
      }),
    });
    expect(withTrace(from('01', 'a=1,b=2,c=3'), send).tracestate).toBe('c=new,b=2');
    const full = Array.from({ length: 32 }, (_, index) => `k${index}=v`);
    expect(withTrace(from('01', full.join()), send).tracestate).toBe(
      ['c=new', ...full.slice(0, -1)].join(),
    );
  });
});

describe.each([
  ['a line', () => scopedLog.info('before')],
  ['traceHeaders()', traceHeaders],
])('in a new trace, with %s before the first span', (_, first) => {
  const handle = () => withTrace({}, () => (first(), send(), traceHeaders()));

  test('a sampler whose root is off exports nothing', () => {
    useSampler(new ParentBasedSampler({ root: new AlwaysOffSampler() }));
    const { traceparent } = handle();
    expect(spans()).toEqual([]);
    expect(traceparent).toMatch(/-00$/);
    for (const { trace_id } of records) expect(traceparent).toContain(trace_id);
  });

  test.each([
    new AlwaysOnSampler(),
    new ParentBasedSampler({
      root: new AlwaysOnSampler(),
      remoteParentSampled: new AlwaysOffSampler(),
    }),
  ])('every parent is a span that was exported (%#)', (sampler) => {
    useSampler(sampler);
    const { traceparent } = handle();
    const [root, child] = spans();
    const { traceId, spanId } = root.spanContext();
    expect(spans().map(({ name }) => name)).toEqual(['withTrace', 'send']);
    expect([root.parentSpanContext, child.parentSpanContext!.spanId]).toEqual([undefined, spanId]);
    expect(traceparent).toBe(`00-${traceId}-${spanId}-01`);
    for (const { trace_id } of records) expect(trace_id).toBe(traceId);
  });

  test('a span processor that throws leaves no invented parent', () => {
    jest.spyOn(processor, 'onStart').mockImplementationOnce(() => {
      throw 'broken';
    });
    handle();
    expect(spans().map((span) => [span.name, span.parentSpanContext])).toEqual([
      ['send', undefined],
    ]);
  });

  test('with no SDK there is still one trace id', () => {
    trace.disable();
    const { traceparent } = handle();
    expect(traceparent).toMatch(/^00-[\da-f]{32}-[\da-f]{16}-03$/);
    for (const { trace_id } of records) expect(traceparent).toContain(trace_id);
  });
});
