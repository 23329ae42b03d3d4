import { runScript } from '../support/processes';

// Instrumentations patch `require`, which jest replaces, so these run in a real process.
test.each([
  ['Pino', `require('pino')()`],
  [
    'Winston',
    `require('winston').createLogger({ transports: [new (require('winston').transports.Console)()] })`,
  ],
])("beside %sInstrumentation, a call's lines carry its own span's id, once", (name, logger) => {
  const { stdout, stderr } = runScript(`
    const { context, trace } = require('@opentelemetry/api');
    const { AsyncLocalStorageContextManager } = require('@opentelemetry/context-async-hooks');
    const { BasicTracerProvider } = require('@opentelemetry/sdk-trace-base');
    const { ${name}Instrumentation } = require('@opentelemetry/instrumentation-${name.toLowerCase()}');
    const { logFunction, setConfig } = require('callscribe');
    const { scopedLog } = require('callscribe/node');

    trace.setGlobalTracerProvider(new BasicTracerProvider());
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    // With pino our own span_id wins, so only the hook tells which span was active.
    const logHook = (span, line) => Object.assign(line, { stamped: true, active: span.spanContext().spanId });
    new ${name}Instrumentation({ disableLogSending: true, logHook });
    require('callscribe/otel').enableSpans();
    setConfig({ logger: ${logger} });

    const ids = {};
    const note = (name) => (ids[name] = trace.getActiveSpan().spanContext().spanId);
    const inner = logFunction(async function inner() {
      scopedLog.info(note('inner'));
      await null;
      throw new Error();
    });
    const outer = logFunction(async function outer() {
      note('outer');
      await inner().catch(() => {});
    });
    trace.getTracer('app').startActiveSpan('request', outer).then(() => console.error(JSON.stringify(ids)));`);
  const ids = JSON.parse(stderr);
  const lines = stdout.trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject(
    ['outer', 'inner', 'inner', 'inner', 'outer'].map((call) => ({
      call,
      span_id: ids[call],
      stamped: true,
      active: ids[call],
    })),
  );
  for (const line of lines) expect(line.match(/span_id"/g)).toHaveLength(1);
});
