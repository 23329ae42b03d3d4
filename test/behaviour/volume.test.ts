import { Log, LogClass, setConfig } from 'callscribe';
import {
  captureRecords,
  errorLines,
  fakeClock,
  heads,
  lines,
  pair,
  thrownBy,
  withStack,
} from '../support/capture';

let advance: (ms: number) => void;
beforeEach(() => {
  advance = fakeClock();
});

@LogClass({ include: { construct: false } })
class Job {
  @Log() run(ms = 0) {
    advance(ms);
  }
  @Log() fail(error: unknown) {
    throw error;
  }
  @Log() relay(error: unknown) {
    this.fail(error);
  }
  @Log({ name: 'ping' }) health() {}
}
const job = new Job();
const runAndFail = () => [job.run(), thrownBy(() => job.fail('x'))];

test.each([
  ['start', ['Job.run -> done', 'Job.fail -> error']],
  ['done', ['Job.run', 'Job.fail', 'Job.fail -> error']],
  ['error', ['Job.run', 'Job.run -> done', 'Job.fail']],
])('include.%s: false', (key, expected) => {
  setConfig({ include: { [key]: false } });
  runAndFail();
  expect(heads()).toEqual(expected);
});

test('include.duration, and fields after it', () => {
  setConfig({ include: { duration: true, start: false }, fields: { app: 'shop' } });
  job.run(1.234);
  expect(lines).toEqual([
    'Job.run -> done. Args: [1.234]. Res: undefined. Took: 1.23ms. Context: {"app":"shop"}.',
  ]);
});

test('level and errorLevel are independent', () => {
  const records = captureRecords();
  setConfig({ level: 'debug', errorLevel: 'warn' });
  runAndFail();
  setConfig({ level: 'silent' });
  runAndFail();
  setConfig({ errorLevel: 'silent' });
  runAndFail();
  expect(records.map(({ level }) => level)).toEqual(['debug', 'debug', 'debug', 'warn', 'warn']);
});

test('errorLevel can tell expected errors', () => {
  const records = captureRecords();
  const levels: any = { missing: 'info', ignored: 'silent', crash: 'error' };
  setConfig({ level: 'silent', errorLevel: (error) => levels[error] });
  for (const error of Object.keys(levels)) thrownBy(() => job.fail(error));
  expect(records.map(({ error, level }) => [error, level])).toEqual([
    ['missing', 'info'],
    ['crash', 'error'],
  ]);
});

test('sample is decided once per call', () => {
  // The draw turns from a hit to a miss between the first call's two lines.
  const random = jest.spyOn(Math, 'random').mockReturnValue(0.2);
  setConfig({ sample: 0.25, onStart: () => void random.mockReturnValue(0.3) });
  job.run();
  job.run();
  expect(heads()).toEqual(pair('Job.run'));
});

test('sample with slowMs: errors and slow calls are always logged', () => {
  setConfig({ sample: 0, slowMs: 100, include: { done: false } });
  job.run(99);
  job.run(100);
  thrownBy(() => job.fail('x'));
  expect(lines).toEqual([
    'Job.run -> done. Args: [100]. Res: undefined. Took: 100.00ms.',
    'Job.fail -> error. Args: [x]. Res: x.',
  ]);
});

test('a slow call is a warning', () => {
  const records = captureRecords();
  setConfig({ slowMs: 5, include: { start: false } });
  job.run(1);
  job.run(6);
  expect(records.map(({ level, slow, durationMs }) => [level, slow, durationMs])).toEqual([
    ['info', undefined, 1],
    ['warn', true, 6],
  ]);
});

test.each([
  ['Job.*', ['Job.run', 'ping']],
  ['job.RUN', ['Job.run']],
  ['Pay*, *.health', ['ping']],
  ['-*.health', ['Job.run']],
  ['J* -Job.run', ['ping']],
  ['Job', []],
  ['Job.r.n', []],
  ['ping', []],
  ['', ['Job.run', 'ping']],
])('filter %j goes by Class.method, whatever the name', (filter, expected) => {
  setConfig({ filter, include: { done: false } });
  job.run();
  job.health();
  expect(heads()).toEqual(expected);
});

test('CALLSCRIBE_FILTER holds unless the option is set', () => {
  jest.replaceProperty(process, 'env', { CALLSCRIBE_FILTER: '-Job.run' });
  job.run();
  expect(lines).toEqual([]);
  setConfig({ filter: '*' });
  job.run();
  expect(heads()).toEqual(pair('Job.run'));
});

test.each([
  [true, '"stack":"s"'],
  [false, '"name":"Error"}'],
])('repeatErrors: %s', (repeatErrors, outerEnding) => {
  setConfig({ repeatErrors, include: { args: false } });
  const error = withStack(new Error('m'));
  thrownBy(() => job.relay(error));
  thrownBy(() => job.fail(error));
  const full = 'Job.fail -> error. Res: Error {"message":"m","name":"Error","stack":"s"}.';
  expect(errorLines).toEqual([full, expect.stringContaining(outerEnding), full]);
});

test('repeatErrors: false prints in full where the inner call did not', () => {
  setConfig({ repeatErrors: false, filter: '-*.fail' });
  thrownBy(() => job.relay(withStack(new Error('m'))));
  expect(errorLines).toEqual([expect.stringMatching(/Res: .*"stack"/)]);
});
