// `import` and `require` share one config, and the other entry points work.
import { createRequire } from 'node:module';
import { logFunction } from 'callscribe';
import { routeName } from 'callscribe/nest';
import { enableContext, withTrace } from 'callscribe/node';
import { enableSpans } from 'callscribe/otel';

createRequire(import.meta.url)('callscribe').setConfig({
  name: routeName,
  sink: ({ event, depth, requestId }) => console.log(`${event} ${depth} ${requestId}`),
});
enableContext();
enableSpans();
const inner = logFunction(() => {});
const outer = logFunction(async () => inner(await null));
await withTrace({ 'x-request-id': 'r' }, outer);
