import { Log, LogClass, logFunction, setConfig } from 'callscribe';
import { scopedLog } from 'callscribe/node';
import { captureRecords, heads, pair } from '../support/capture';
import { runScript } from '../support/processes';
import { call, capturePino, caught, storyOf } from '../support/story';

const LEVELS = ['trace', 'debug', 'info', 'warn', 'error'] as const;
const callAtEachLevel = () => LEVELS.forEach((level) => call(level, undefined, { level }));

test('by default every level is written', () => {
  callAtEachLevel();
  expect(heads()).toEqual(LEVELS.flatMap(pair));
});

test.each([...LEVELS, 'silent'] as const)(
  '%s is a threshold for lines, records and loggers',
  (minLevel) => {
    const expected = minLevel === 'silent' ? [] : LEVELS.slice(LEVELS.indexOf(minLevel));
    setConfig({ minLevel, include: { done: false } });
    callAtEachLevel();
    const records = captureRecords();
    callAtEachLevel();
    for (const level of LEVELS) scopedLog[level]('note');
    const { logger, entries } = capturePino({ level: 'trace' });
    setConfig({ logger });
    callAtEachLevel();
    expect(heads()).toEqual(expected);
    expect(records.map(({ level }) => level)).toEqual([...expected, ...expected]);
    expect(entries.map(({ msg }) => msg)).toEqual(expected);
  },
);

test.each([
  ['warn', '!error <slow'],
  ['error', '!error'],
  ['silent', ''],
] as const)('errors and slow calls go by their own level: %s', (minLevel, expected) => {
  const records = captureRecords();
  setConfig({ minLevel });
  caught('error');
  caught('expected', undefined, { errorLevel: 'info' });
  call('slow', undefined, { slowMs: 0 });
  expect(storyOf(records)).toBe(expected);
});

test('the nearest layer wins, for construction too', () => {
  setConfig({ minLevel: 'trace', level: 'debug' });
  @LogClass({ minLevel: 'info' })
  class Cart {
    @Log() quiet() {}
    @Log({ minLevel: 'debug' }) loud() {}
  }
  new Cart().quiet();
  new Cart().loud();
  expect(heads()).toEqual(pair('Cart.loud'));
});

test('below it no value is read, and hooks still run', () => {
  const read = jest.fn();
  const onEnd = jest.fn();
  const traps = { get: read, ownKeys: read, getPrototypeOf: read };
  const value = new Proxy({}, traps);
  setConfig({
    minLevel: 'warn',
    mapArgs: read,
    mapResult: read,
    fields: read,
    serialize: read,
    onEnd,
  });
  logFunction((given: unknown) => scopedLog.info('note', given))(value);
  expect(read).not.toHaveBeenCalled();
  expect(onEnd).toHaveBeenCalledTimes(1);
});

describe('CALLSCRIBE_LEVEL', () => {
  const run = (CALLSCRIBE_LEVEL: string) =>
    runScript(
      `const { logFunction, setConfig } = require('callscribe');
       const at = (level, config) => logFunction(() => {}, { name: level, level, ...config })();
       setConfig({ include: { done: false, args: false } });
       at('trace');
       setConfig({ repeatErrors: false });
       at('info');
       at('debug', { minLevel: 'debug' });`,
      [],
      { CALLSCRIBE_LEVEL },
    );

  test.each([
    ['info', 'info.\ndebug.\n'],
    ['WARN', 'debug.\n'],
    ['', 'trace.\ninfo.\ndebug.\n'],
  ])('"%s" is the default, and the option wins over it', (value, stdout) => {
    expect(run(value)).toMatchObject({ stdout, stderr: '' });
  });

  test('a wrong value warns once, and hides nothing', () => {
    const { stdout, stderr } = run('loud');
    expect(stdout).toBe('trace.\ninfo.\ndebug.\n');
    expect(stderr).toMatch(/^callscribe: CALLSCRIBE_LEVEL must be one of trace, .*"loud".*\n$/);
  });
});
