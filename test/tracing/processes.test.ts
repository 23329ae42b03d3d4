import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { ROOT, runScript } from '../support/processes';

const PRELUDE = `
  const { logFunction, setConfig, JsonFormatter } = require('callscribe');
  const { logUncaught, traceHeaders, traceMiddleware, withTrace } = require('callscribe/node');
`;
const JSON_PRELUDE = `${PRELUDE} setConfig({ formatter: new JsonFormatter(), include: { done: false } });`;

test('one trace id in the logs of two processes, over HTTP', async () => {
  const script = `${JSON_PRELUDE}
    const serve = logFunction(function serve() {});
    const server = require('node:http').createServer((request, response) =>
      traceMiddleware()(request, response, () => response.end(serve())));
    server.listen(0, '127.0.0.1', () => console.log(server.address().port));`;
  const server = spawn(process.execPath, ['-e', script], { cwd: ROOT, timeout: 20_000 });
  try {
    const serverLines = createInterface(server.stdout)[Symbol.asyncIterator]();
    const port = (await serverLines.next()).value;
    const client = runScript(`${JSON_PRELUDE}
      const call = logFunction(() => fetch('http://127.0.0.1:${port}', { headers: traceHeaders() }));
      withTrace({ 'x-request-id': 'r1' }, call);`);
    const { trace_id } = JSON.parse(client.stdout);
    expect(trace_id).toMatch(/^[\da-f]{32}$/);
    expect(JSON.parse((await serverLines.next()).value)).toMatchObject({
      call: 'serve',
      trace_id,
      requestId: 'r1',
    });
  } finally {
    server.kill();
  }
});

test('and through message headers with Buffer values', () => {
  const producer = runScript(`${JSON_PRELUDE}
    withTrace({}, logFunction(() => console.log(JSON.stringify(traceHeaders()))));`);
  const [record, headers] = producer.stdout.split('\n');
  const consumer = runScript(`${JSON_PRELUDE}
    const headers = Object.entries(${headers}).map(([name, value]) => [name, Buffer.from(value)]);
    withTrace(Object.fromEntries(headers), logFunction(() => {}));`);
  expect(JSON.parse(record).trace_id).toHaveLength(32);
  expect(JSON.parse(consumer.stdout).trace_id).toBe(JSON.parse(record).trace_id);
});

test.each([
  ['uncaughtException', `setTimeout(() => { throw new Error('boom'); })`, 1],
  ['unhandledRejection', `Promise.reject(new Error('boom'))`, 1],
  [
    'uncaughtException',
    `process.on('uncaughtException', () => process.exitCode = 5); throw new Error('boom')`,
    5,
  ],
])('logUncaught logs an %s, and the exit code is unchanged', (origin, crash, status) => {
  const logged = runScript(
    `${PRELUDE} setConfig({ logError: console.log }); logUncaught(); logUncaught(); ${crash}`,
  );
  expect(logged.stdout).toMatch(
    new RegExp(`^process.${origin} -> error. Res: Error \\{"message":"boom".*\\n$`),
  );
  expect([logged.status, runScript(crash).status]).toEqual([status, status]);
});

test('logUncaught leaves out a rejection that another listener takes', () => {
  const { stdout } = runScript(`${PRELUDE} setConfig({ logError: console.log }); logUncaught();
    process.on('unhandledRejection', () => console.log('taken')); Promise.reject(new Error())`);
  expect(stdout).toBe('taken\n');
});

test('logUncaught with a broken logger still leaves the exit code alone', () => {
  const script = `${PRELUDE} setConfig({ logError() { throw 1; } }); logUncaught(); throw new Error()`;
  expect(runScript(script).status).toBe(1);
});

describe.each([
  ['an async method', 'async () => { throw new Error("boom"); }'],
  ['a returned promise', '() => Promise.reject(new Error("boom"))'],
  [
    'a promise from another realm',
    '() => require("node:vm").runInNewContext("Promise.reject(new Error())")',
  ],
])('rejections from %s', (_, method) => {
  test.each([
    '',
    `require('callscribe/node').enableContext(); require('callscribe/otel').enableSpans();`,
  ])('are reported once if unhandled, and never if handled (%#)', (setUp) => {
    const { stdout } = runScript(`${setUp}
        const { Log, LogClass } = require('callscribe');
        class Job {}
        Job.prototype.run = ${method};
        Log()(Job.prototype, 'run');
        const job = new (LogClass({ log() {}, logError: () => console.log('logged') })(Job))();
        process.on('unhandledRejection', (_, promise) => console.log('unhandled', promise === ignored));
        job.run().catch(() => {});
        const ignored = job.run();`);
    expect(stdout).toBe('logged\nlogged\nunhandled true\n');
  });
});
