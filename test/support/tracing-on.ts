import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
import { enableContext } from 'callscribe/node';
import { enableSpans } from 'callscribe/otel';

// The program must not notice these either, so the behaviour suite runs under them unchanged.
trace.setGlobalTracerProvider(new BasicTracerProvider());
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
const turnOffs = [enableContext(), enableSpans()];

afterAll(() => {
  for (const turnOff of turnOffs) turnOff();
  context.disable();
});
