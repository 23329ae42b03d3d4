import { context, diag, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { enableContext } from 'callscribe/node';
import { enableSpans } from 'callscribe/otel';
import { failures } from './capture';

/** Registers the OpenTelemetry SDK for one test file, and gives the spans that a test has ended. */
export function useTracer() {
  const exporter = new InMemorySpanExporter();
  const spanProcessors = [new SimpleSpanProcessor(exporter)];
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors }));
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  const complain = (message: string) => void failures.push(message);
  diag.setLogger({ error: complain, warn: complain, info() {}, debug() {}, verbose() {} });
  beforeEach(() => exporter.reset());
  afterAll(() => context.disable());
  return () => exporter.getFinishedSpans();
}

/** Turns integrations on for each test of the enclosing `describe`. */
export function during(...switches: readonly (() => () => void)[]) {
  let turnOffs: (() => void)[];
  beforeEach(() => void (turnOffs = switches.map((turnOn) => turnOn())));
  afterEach(() => turnOffs.forEach((turnOff) => turnOff()));
}

export const MODES = [
  ['no context', []],
  ['context', [enableContext]],
  ['context and spans', [enableContext, enableSpans]],
] as const;
