import { execFileSync } from 'node:child_process';
import { linkSync, openSync, closeSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import {
  callscribe,
  ended,
  folder,
  outputOf,
  record,
  RELEASED_LOG,
  save,
  shopLog,
} from './command';

const eventsOf = (log: string): any[] => JSON.parse(outputOf(['timeline'], log)).traceEvents;
const callsOf = (log: string) => eventsOf(log).filter(({ ph }) => ph === 'X');

test('writes one event per call, in microseconds, with its arguments and outcome', () => {
  const log =
    ended('b', '1.1 in 1.0', 1, 2.5, { error: { message: 'no' } }) +
    ended('a', '1.0', 0, 4, { args: { id: 7 }, result: 'ok', requestId: 'r' });
  expect(outputOf(['timeline', '-o', 'calls.json'], log)).toBe('');
  const { traceEvents } = JSON.parse(readFileSync(join(folder, 'calls.json'), 'utf8'));
  const ts = Date.UTC(2026, 0, 1) * 1000;
  const args = { outcome: 'done', args: { id: 7 }, result: 'ok', requestId: 'r' };
  expect(traceEvents.filter(({ ph }: any) => ph === 'X')).toMatchObject([
    { name: 'a', ts, dur: 4000, tid: 1, args },
    { name: 'b', ts: ts + 1000, dur: 1500, tid: 1, args: { error: { message: 'no' } } },
  ]);
});

test('marks calls that never end or have no parent', () => {
  const log =
    record('start', 'a', '1.0', 0) +
    ended('b', '1.1 in 1.0', 1, 5) +
    ended('c', '2.1 in 2.0', 6, 7);
  const byName = Object.fromEntries(callsOf(log).map((call) => [call.name, call]));
  expect(byName.a).toMatchObject({ dur: 5000, args: { outcome: 'unfinished' } });
  expect(byName.c.args.parentMissing).toBe(true);
});

test.each([
  ['pino', () => shopLog('pino')],
  ['a log without start records', () => shopLog('json', { include: { start: false } })],
  ['a log without timeUs', () => RELEASED_LOG],
])("Chrome's reader draws %s", (_name, makeLog) => {
  const input = outputOf(['timeline'], makeLog());
  const reader = join(__dirname, 'read-timeline.mjs');
  const { threads, rangeUs } = JSON.parse(
    execFileSync(process.execPath, [reader], { input, encoding: 'utf8' }),
  );
  const served = { 'Checkout.order': [{ 'Stock.reserve': ['running low'] }, 'Prices.of'] };
  const roots = threads.flatMap((thread: any) => thread.roots);
  const sorted = (shapes: unknown[]) => shapes.map((shape) => JSON.stringify(shape)).sort();
  expect(sorted(roots)).toEqual(
    sorted([served, served, { 'Checkout.order': ['Stock.reserve'] }, 'Prices.tax', 'Prices.tax']),
  );
  for (const { name } of threads) expect(name).toMatch(/^Calls \d$/);
  // An event at time 0 would squeeze the calls into a corner of the chart.
  expect(rangeUs).toBeLessThan(60e6);
});

test('on any thread, a call lies inside its parent or beside the others', () => {
  const call = fc.record({ parent: fc.nat(), from: fc.nat(60), length: fc.nat(40) });
  const requests = fc.array(fc.array(call, { minLength: 1, maxLength: 12 }), {
    minLength: 10,
    maxLength: 20,
  });
  const property = fc.property(requests, fc.boolean(), (trees, isCoarse) => {
    const lines = trees.flatMap((calls, root) =>
      calls.map(({ parent, from, length }, index) => {
        const ids = `${root}.${index}${index ? ` in ${root}.${parent % index}` : ''}`;
        const toMs = (from + length) / 10;
        const clock = isCoarse ? { timeUs: undefined, time: 1.7e12 + Math.floor(toMs) } : {};
        return { toMs, text: ended(`takes ${length * 100}`, ids, from / 10, toMs, clock) };
      }),
    );
    lines.sort((one, other) => one.toMs - other.toMs);
    const calls = callsOf(lines.map(({ text }) => text).join(''));
    expect(calls.map(({ dur }) => `takes ${dur}`)).toEqual(calls.map(({ name }) => name));
    expect(calls).toHaveLength(lines.length);
    const byId = new Map(calls.map((it) => [it.args.callId, it]));
    const isInside = (inner: any, outer: any): boolean => {
      const parent = byId.get(inner.args.parentId);
      if (!parent || inner.ts < parent.ts) return false;
      if (inner.ts + inner.dur > parent.ts + parent.dur) return false;
      return parent === outer || isInside(parent, outer);
    };
    const clashes = calls.flatMap((one, index) =>
      calls
        .slice(0, index)
        .filter(({ tid, ts, dur }) => tid === one.tid && ts < one.ts + one.dur && one.ts < ts + dur)
        .filter((other) => !isInside(one, other) && !isInside(other, one)),
    );
    expect(clashes).toEqual([]);
  });
  fc.assert(property, { seed: 14, numRuns: 10, endOnFailure: true });
});

test('a log without times is laid end to end, with a warning', () => {
  const log = RELEASED_LOG.replace(/"time":\d+,/g, '');
  const { stdout, stderr } = callscribe(['timeline', save(log)]);
  expect(stderr).toContain('no time');
  const calls = JSON.parse(stdout).traceEvents.filter(({ ph }: any) => ph === 'X');
  expect(calls.map(({ ts }: any) => ts > 0)).toEqual(Array(10).fill(true));
});

describe('-o', () => {
  test('never overwrites an input, however it is given', () => {
    const path = save(RELEASED_LOG);
    linkSync(path, `${path}.link`);
    const file = openSync(path, 'r');
    const runs = [
      callscribe(['timeline', '-o', path, path]),
      callscribe(['timeline', '-o', `${path}.link`, path]),
      callscribe(['timeline', '-o', path], { stdio: [file, 'pipe', 'pipe'] }),
      callscribe(['timeline', '-o', path], { input: RELEASED_LOG }),
    ];
    closeSync(file);
    for (const run of runs) {
      expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('another file') });
    }
    expect(readFileSync(path, 'utf8')).toBe(RELEASED_LOG);
  });

  test('replaces an earlier timeline, but not when there is nothing to write', () => {
    const path = save(outputOf(['timeline'], RELEASED_LOG));
    expect(callscribe(['timeline', '-o', path, save('hello\n')]).status).toBe(1);
    expect(readFileSync(path, 'utf8')).toContain('Checkout.order');
    outputOf(['timeline', '-o', path], ended('a', '1.0', 0, 1));
    expect(readFileSync(path, 'utf8')).not.toContain('Checkout.order');
  });
});
