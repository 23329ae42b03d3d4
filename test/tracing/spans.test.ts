import { context, diag, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { Log, LogClass, type LogRecord } from 'callscribe';
import { enableContext, scopedLog, traceHeaders, withTrace } from 'callscribe/node';
import { enableSpans } from 'callscribe/otel';
import { captureRecords, delay, failures, thrownBy } from '../support/capture';

const exporter = new InMemorySpanExporter();
const processor = new SimpleSpanProcessor(exporter);
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [processor] }));
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
// The SDK reports a span that is ended twice here.
const complain = (message: string) => void failures.push(message);
diag.setLogger({ error: complain, warn: complain, info() {}, debug() {}, verbose() {} });

const spans = () => exporter.getFinishedSpans();
const spanNamed = (name: string) => spans().find((span) => span.name === name)!;
const parentOf = (name: string) => spanNamed(name).parentSpanContext?.spanId;
const idOf = (name: string) => spanNamed(name).spanContext().spanId;

class StockError extends Error {}

@LogClass({ include: { construct: false } })
class Shop {
  @Log({ name: 'checkout' }) async order(item: string) {
    await delay();
    return this.send();
  }
  @Log() send() {
    return traceHeaders();
  }
  @Log() fail() {
    throw new StockError('password=pw');
  }
  @Log() reject() {
    return Promise.reject('no');
  }
  @Log() *items() {
    yield this.send();
  }
  @Log() async *pages() {
    yield* [1, 2];
  }
}
const shop = new Shop();

let records: LogRecord[];
let turnOff: () => void;
beforeEach(() => {
  exporter.reset();
  records = captureRecords();
  turnOff = enableSpans();
});
afterEach(() => turnOff());

test('calls nest as spans, and records carry their ids', async () => {
  await shop.order('apple');
  expect(parentOf('Shop.send')).toBe(idOf('checkout'));
  expect(parentOf('checkout')).toBeUndefined();
  expect(spanNamed('checkout').attributes).toEqual({ 'code.function.name': 'Shop.order' });
  expect(records).toHaveLength(4);
  for (const record of records) {
    const { traceId, spanId } = spanNamed(record.call).spanContext();
    expect(record).toMatchObject({ trace_id: traceId, span_id: spanId, trace_flags: '01' });
  }
});

test('a failure sets the status and type, and nothing that could hold a secret', async () => {
  thrownBy(() => shop.fail());
  await shop.reject().catch(() => {});
  expect(
    spans().map(({ status, attributes, events }) => [status, attributes['error.type'], events]),
  ).toEqual([
    [{ code: SpanStatusCode.ERROR }, 'StockError', []],
    [{ code: SpanStatusCode.ERROR }, '_OTHER', []],
  ]);
});

test("a generator's span is open until it ends, and ends once", async () => {
  const items = shop.items();
  items.next();
  expect(spans().map(({ name }) => name)).toEqual(['Shop.send']);
  items.next();
  items.return();
  for await (const page of shop.pages()) if (page === 1) break;
  await shop.pages().return();
  expect(spans().map(({ name }) => name)).toEqual([
    'Shop.send',
    'Shop.items',
    'Shop.pages',
    'Shop.pages',
  ]);
  expect(parentOf('Shop.send')).toBe(idOf('Shop.items'));
});

test("the user's own span is the parent, also under withTrace", () => {
  trace.getTracer('app').startActiveSpan('own', (span) => {
    withTrace({}, () => shop.send());
    span.end();
  });
  expect(parentOf('Shop.send')).toBe(idOf('own'));
  expect(records[0].trace_id).toBe(spanNamed('own').spanContext().traceId);
});

describe('with context on too, there is one trace id', () => {
  const handle = async () => {
    const turnContextOff = enableContext();
    const sent = await shop.order('apple');
    shop.send();
    scopedLog.info('after');
    turnContextOff();
    return sent;
  };
  const traceIds = () => [
    ...new Set([
      ...records.map(({ trace_id }) => trace_id),
      ...spans().map((span) => span.spanContext().traceId),
    ]),
  ];

  test('that of the caller', async () => {
    const [traceId, parent] = ['a'.repeat(32), 'b'.repeat(16)];
    const headers = { traceparent: `00-${traceId}-${parent}-01`, tracestate: 'k=v' };
    const loop = trace.setSpan(context.active(), trace.getTracer('app').startSpan('consumer loop'));
    const sent = await context.with(loop, () => withTrace(headers, handle));
    expect(traceIds()).toEqual([traceId]);
    expect(parentOf('checkout')).toBe(parent);
    expect(sent).toEqual({
      traceparent: `00-${traceId}-${idOf('Shop.send')}-01`,
      tracestate: 'k=v',
    });
  });

  test('or a new one, whose first span is a true root', async () => {
    await withTrace({}, handle);
    expect(traceIds()).toHaveLength(1);
    expect(parentOf('checkout')).toBeUndefined();
  });

  test('even when a message came before any span', async () => {
    await withTrace({}, () => (scopedLog.info('before'), handle()));
    expect(traceIds()).toHaveLength(1);
  });
});

test('a span processor that throws does not reach the caller', () => {
  jest.spyOn(processor, 'onStart').mockImplementation(() => {
    throw 'broken';
  });
  expect(shop.send()).toEqual({});
  expect(failures.splice(0)).toEqual(['broken']);
});

test('turned off, there are no spans or ids', () => {
  turnOff();
  shop.send();
  expect(spans()).toEqual([]);
  expect(records[0]).not.toHaveProperty('trace_id');
});
