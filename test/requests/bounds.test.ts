import { JsonFormatter, logFunction, setConfig, TreeFormatter, type LogRecord } from 'callscribe';
import { captureRecords, heads, lines } from '../support/capture';
import { runScript } from '../support/processes';
import { call, capturePino, caught, fail, storyOf } from '../support/story';

const callMany = (count: number) => {
  for (let index = 0; index < count; index++) call(`n${index}`);
};
const failAfter = (count: number) => caught('a', () => callMany(count) ?? fail());

describe('records', () => {
  let records: LogRecord[];
  beforeEach(() => void (records = captureRecords()));
  const dropped = () => records.map((record) => record.dropped);

  test('a request holds 200 events by default', () => {
    setConfig({ hold: true });
    failAfter(150);
    expect(records).toHaveLength(201);
    expect(records[0]).toMatchObject({ call: 'a', dropped: 101 });
  });

  test('the oldest go first, and only the first record has the count', () => {
    setConfig({ hold: { events: 5 } });
    failAfter(4);
    expect(storyOf(records)).toBe('>a >n2 <n2 >n3 <n3 !a');
    expect(dropped()).toEqual([4, ...Array(5).fill(undefined)]);
  });

  test('exactly at the bound, nothing is dropped', () => {
    setConfig({ hold: { events: 5 } });
    failAfter(2);
    expect(dropped()).toEqual(Array(6).fill(undefined));
  });

  test.each([{ events: 0 }, { events: 1 }, { total: 0 }])(
    'running calls keep their starts: %j',
    (hold) => {
      setConfig({ hold });
      caught('a', () => call('x') ?? call('b', () => call('y') ?? call('c', fail)));
      expect(storyOf(records)).toBe('>a >b >c !c !b !a');
      expect(records[0].dropped).toBe(4);
    },
  );

  test('a start is dropped like any other once its call has ended', () => {
    setConfig({ hold: { events: 3 } });
    caught('a', () => call('b', () => callMany(3)) ?? call('c') ?? fail());
    expect(storyOf(records)).toBe('>a >c <c !a');
    expect(records[0].dropped).toBe(8);
  });

  test('starts that end out of order still go oldest first', () => {
    setConfig({ hold: { events: 3 } });
    const open = (name: string) =>
      logFunction(function* () {}, { name, include: { done: false } })();
    caught('a', () => {
      const [older, newer] = [open('older'), open('newer')];
      call('x');
      older.next();
      newer.next();
      call('y', fail);
    });
    expect(storyOf(records)).toBe('>a >newer >y !y !a');
  });

  test('the count starts again after a release', () => {
    setConfig({ hold: { events: 3 } });
    call('a', () => {
      for (const count of [5, 1, 2]) {
        callMany(count);
        caught('bad');
      }
    });
    expect(dropped().filter(Boolean)).toEqual([9, 2]);
  });

  test('if all is dropped, the error has the count', () => {
    setConfig({ hold: { events: 0 }, include: { start: false } });
    failAfter(2);
    expect(records).toMatchObject([{ event: 'error', dropped: 2 }]);
  });

  test('Infinity lifts a bound', () => {
    setConfig({ hold: { events: Infinity, total: Infinity } });
    failAfter(1000);
    expect(records).toHaveLength(2002);
  });

  test.each([
    ['one long string', 'x '.repeat(1000)],
    ['many numbers', Array.from({ length: 100 }, (_, index) => index + 0.123456789)],
    ['many keys', Object.fromEntries(Array.from({ length: 90 }, (_, n) => [`column${n}`, null]))],
  ])('a request holds about 65,536 characters by default: %s', (_kind, value) => {
    setConfig({ hold: true });
    const echo = logFunction((given: unknown) => given);
    caught(
      'a',
      () =>
        Array(90)
          .fill(value)
          .forEach((each) => echo(each)) ?? fail(),
    );
    const size = JSON.stringify(records.slice(0, -1)).length;
    expect(size).toBeGreaterThan(65536 * 0.75);
    expect(size).toBeLessThan(65536 * 1.25);
    expect(records.length + records[0].dropped!).toBe(182);
  });
});

describe('other destinations', () => {
  beforeEach(() => setConfig({ hold: { events: 3 } }));

  test('text gets one line that gives the count', () => {
    failAfter(4);
    expect(heads()).toEqual([
      expect.stringMatching(/^6 .*dropped/),
      'a',
      'n3',
      'n3 -> done',
      'a -> error',
    ]);
  });

  test('so does a tree', () => {
    setConfig({ formatter: new TreeFormatter() });
    failAfter(4);
    expect(lines.filter((line) => /^6 .*dropped/.test(line))).toEqual([lines[0]]);
  });

  test('JSON lines stay JSON', () => {
    setConfig({ formatter: new JsonFormatter() });
    failAfter(4);
    expect(lines.map((line) => JSON.parse(line).dropped)).toEqual([
      6,
      undefined,
      undefined,
      undefined,
    ]);
  });

  test('pino gets it as a field', () => {
    const { logger, entries } = capturePino();
    setConfig({ logger });
    failAfter(4);
    expect(entries.map(({ dropped }) => dropped)).toEqual([6, undefined, undefined, undefined]);
  });

  test('total counts the characters of lines', () => {
    setConfig({ hold: { total: 300 } });
    failAfter(50);
    const held = lines.slice(1, -1).join('');
    expect(held.length).toBeLessThanOrEqual(300);
    expect(held.length).toBeGreaterThan(300 - lines.at(-2)!.length);
  });
});

test('memory is flat over many requests, and within one long request', () => {
  const { stdout, stderr } = runScript(
    `const { logFunction, setConfig } = require('callscribe');
     const { enableContext, withTrace } = require('callscribe/node');
     enableContext();
     setConfig({ hold: true, sink() { throw new Error('Nothing may be written.'); } });
     const step = logFunction((order) => order);
     const request = logFunction((id) => step({ id }));
     function growth(action) {
       const heapAfter = (count) => {
         for (let id = 0; id < count; id++) action(id);
         gc();
         return process.memoryUsage().heapUsed;
       };
       const before = heapAfter(5000);
       return heapAfter(30000) - before;
     }
     console.log(JSON.stringify([growth(request), withTrace({}, () => growth(request))]));`,
    ['--expose-gc'],
  );
  expect(stderr).toBe('');
  // One record kept for each turn would take megabytes.
  for (const bytes of JSON.parse(stdout)) expect(bytes).toBeLessThan(500_000);
});
