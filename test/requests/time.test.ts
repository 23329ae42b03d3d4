import { JsonFormatter, setConfig } from 'callscribe';
import { enableContext, scopedLog } from 'callscribe/node';
import { captureRecords, delay, lines } from '../support/capture';
import { call, capturePino, caught, fail } from '../support/story';
import { during } from '../support/tracer';

const ascending = (numbers: number[]) => [...numbers].sort((first, second) => first - second);

test('without context or hold, a record has no timeUs', () => {
  const records = captureRecords();
  caught('a');
  expect(records.map((record) => 'timeUs' in record)).toEqual([false, false]);
});

test("a held record has its own time, where the logger's is that of the release", async () => {
  const { logger, entries } = capturePino();
  setConfig({ logger, hold: true });
  await call('a', () => delay(30).then(fail)).catch(() => {});
  expect(entries[0].time - entries[0].timeUs / 1000).toBeGreaterThan(20);
});

test('the error that ends a held story has one too, so the story can be sorted', () => {
  const records = captureRecords();
  setConfig({ hold: true });
  call('a', () => caught('b'));
  expect(records.map(({ timeUs }) => typeof timeUs)).toEqual(Array(4).fill('number'));
});

describe('with context', () => {
  during(enableContext);

  test('every record has whole microseconds since the epoch, in order', () => {
    const records = captureRecords();
    for (let turn = 0; turn < 100; turn++) call('a', () => scopedLog.info('note') ?? caught('b'));
    const times = records.map(({ timeUs }) => timeUs!);
    expect(times.filter(Number.isSafeInteger)).toHaveLength(500);
    expect(times).toEqual(ascending(times));
    expect(times.some((time) => time % 1000 !== 0)).toBe(true);
    expect(Math.abs(times[0] / 1000 - records[0].time)).toBeLessThan(1000);
  });

  test('JSON lines have it, and text lines do not', () => {
    call('a', undefined, { formatter: new JsonFormatter() });
    call('b');
    expect(lines.map((line) => line.includes('timeUs'))).toEqual([true, true, false, false]);
  });

  test('it does not follow a clock that is set back', () => {
    const records = captureRecords();
    call('a', () => {
      jest.spyOn(Date, 'now').mockReturnValue(0);
      jest.spyOn(performance, 'now').mockReturnValue(0);
    });
    expect(records[1].timeUs).toBeGreaterThanOrEqual(records[0].timeUs!);
  });

  test('a field cannot replace it', () => {
    const records = captureRecords();
    call('a', undefined, { fields: { timeUs: 'mine' } });
    expect(records[0].timeUs).toEqual(expect.any(Number));
  });
});
