import { callscribe, ended, outputOf, record, save, shopLog, statsOf, times } from './command';

const selfOf = (log: string, name: string) => statsOf(log).find(({ call }) => call === name).selfMs;

test('counts end records by method, the dearest first', () => {
  const log =
    record('start', 'open', '9.0', 0) +
    ended('cheap', '1.1 in 1.0', 1, 3, { error: 'no' }) +
    ended('dear', '1.0', 0, 10) +
    ended('dear', '2.0', 0, 30);
  expect(outputOf(['stats'], log).split('\n')).toEqual([
    'method  calls  errors     p50     p95     p99   total    self',
    'dear        2       0  10.0ms  30.0ms  30.0ms  40.0ms  38.0ms',
    'cheap       1       1  2.00ms  2.00ms  2.00ms  2.00ms  2.00ms',
    '',
  ]);
  expect(outputOf(['stats', '--json'], log).split('\n')[0]).toBe(
    '{"call":"dear","count":2,"errors":0,"p50Ms":10,"p95Ms":30,"p99Ms":30,"totalMs":40,"selfMs":38}',
  );
});

test.each([
  [100, 0],
  [10_000, 0.001],
])('percentiles of %i calls are within %d', (count, share) => {
  const [row] = statsOf(times(count, (number) => ended('a', `${number}.0`, 0, number)));
  for (const percent of [50, 95, 99]) {
    const exact = (count * percent) / 100;
    expect(Math.abs(row[`p${percent}Ms`] - exact)).toBeLessThanOrEqual(exact * share);
  }
  expect(row.totalMs).toBe((count * (count + 1)) / 2);
});

test('calls that take no time, or have no duration, are counted', () => {
  const log =
    times(200, (number) => ended('a', `${number}.0`, 0, 0)) + record('error', 'b', 'x', 0);
  expect(statsOf(log)).toMatchObject([
    { call: 'a', count: 200, p99Ms: 0 },
    { call: 'b', count: 1, errors: 1, p50Ms: null, totalMs: 0 },
  ]);
});

test('self time counts overlapping children once', () => {
  const children =
    ended('b', '1.2 in 1.0', 20, 40) +
    ended('b', '1.1 in 1.0', 10, 50) +
    ended('b', '1.3 in 1.0', 70, 80);
  expect(selfOf(children + ended('a', '1.0', 0, 100), 'a')).toBe(50);
});

test('self time leaves out a child that outlives its parent', () => {
  expect(selfOf(ended('a', '1.0', 0, 10) + ended('b', '1.1 in 1.0', 5, 90), 'a')).toBe(10);
});

test('works without call ids, and says what that does to self time', () => {
  const log = shopLog('pino', { context: false });
  const order = statsOf(log).find(({ call }) => call === 'Checkout.order');
  expect(order).toMatchObject({ count: 3, errors: 1, selfMs: order.totalMs });
  expect(callscribe(['stats', save(log)])).toEqual({
    status: 0,
    stdout: expect.stringContaining('Checkout.order'),
    stderr: expect.stringContaining('enableContext()'),
  });
});
