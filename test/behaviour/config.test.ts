import {
  ClassLoggerFormatterService,
  getConfig,
  Log,
  LogClass,
  LogMethod,
  NoLog,
  resetConfig,
  setConfig,
} from 'callscribe';
import { heads, lines, pair, printed } from '../support/capture';

test('method over class over global, with include merged key by key', () => {
  setConfig({ include: { args: false, construct: false } });
  @LogClass({ include: { result: false, args: { end: true } } })
  class Layers {
    @Log() plain(value: number) {}
    @Log({ include: { result: true, args: undefined }, log: undefined }) own(value: number) {}
  }
  new Layers().plain(1);
  new Layers().own(1);
  expect(lines).toEqual([
    'Layers.plain.',
    'Layers.plain -> done. Args: [1].',
    'Layers.own.',
    'Layers.own -> done. Args: [1]. Res: undefined.',
  ]);
});

test('enabled: false skips everything, reaches existing instances, and yields to a nearer layer', () => {
  const onStart = jest.fn();
  const read = jest.fn();
  @LogClass({ onStart })
  class Switched {
    @Log() off(value: object) {}
    @Log({ enabled: true }) on() {}
  }
  const switched = new Switched();
  setConfig({ enabled: false });
  new Switched().off({ toJSON: read });
  switched.off({ toJSON: read });
  expect([onStart.mock.calls, read.mock.calls]).toEqual([[], []]);
  switched.on();
  setConfig({ enabled: true });
  switched.off({});
  expect(heads()).toEqual(['Switched.construct', ...pair('Switched.on'), ...pair('Switched.off')]);
});

test('getConfig returns a copy, and resetConfig the defaults', () => {
  setConfig({ level: 'debug', redact: { keys: ['pin'] } });
  const saved = getConfig();
  expect(saved).toMatchObject({ level: 'debug', redact: { keys: ['pin'] } });
  getConfig().include.args = false;
  setConfig(saved);
  expect(getConfig()).toEqual(saved);
  resetConfig();
  expect(getConfig()).toEqual({
    enabled: true,
    log: expect.any(Function),
    logError: expect.any(Function),
    formatter: expect.any(ClassLoggerFormatterService),
    include: {
      ...{ args: true, classInstance: false, result: true, construct: true },
      ...{ start: true, done: true, error: true, duration: false },
    },
    level: 'info',
    errorLevel: 'error',
    sample: 1,
    repeatErrors: true,
    awaitThenables: false,
    redact: true,
    limits: { depth: 8, items: 100, string: 2048, total: 16384 },
  });
});

test('a config object is read once', () => {
  const config = { redact: { keys: ['pin'] } };
  setConfig(config);
  config.redact.keys.pop();
  expect(printed({ pin: 1 })).toBe('{"pin":"[REDACTED]"}');
});

test.each<[any, RegExp]>([
  [{ log: 'console' }, /"log" must be a function, not "console"/],
  [{ enabled: 'false' }, /"enabled" must be true or false/],
  [{ level: 'verbose' }, /"level" must be one of trace, debug, info, warn, error, silent/],
  [{ errorLevel: 5 }, /"errorLevel"/],
  [{ sample: 50 }, /"sample" must be a number from 0 to 1, not 50/],
  [{ slowMs: NaN }, /"slowMs"/],
  [{ formatter: ClassLoggerFormatterService }, /"formatter" must be an instance/],
  [{ logger: {} }, /"logger" must be an object with info and error/],
  [{ sink: null }, /"sink"/],
  [{ filter: /a/ }, /"filter" must be a string/],
  [{ fields: [] }, /"fields"/],
  [{ include: true }, /"include" must be \{ args/],
  [{ include: { args: { start: 1 } } }, /"include.args.start"/],
  [{ limits: { depth: -1 } }, /"limits.depth"/],
  [{ redact: { keys: 'pin' } }, /"redact.keys" must be an array/],
  [{ redact: { args: [0.5] } }, /"redact.args"/],
])('%j is refused, and changes nothing', (config, message) => {
  const before = getConfig();
  for (const use of [setConfig, Log, LogClass, LogMethod]) {
    const attempt = () => use({ repeatErrors: false, ...config });
    expect(attempt).toThrow(TypeError);
    expect(attempt).toThrow(message);
  }
  expect(getConfig()).toEqual(before);
});

test('wrong selection options and configs that are no objects are refused', () => {
  expect(() => LogClass({ methods: 'every' as any })).toThrow(/"methods" must be 'marked', 'all'/);
  expect(() => setConfig(null as any)).toThrow(/must be an object/);
});

test('a misplaced decorator says where it goes', () => {
  const onMethod = (decorator: any) => () => {
    class Misused {
      @decorator run() {}
    }
    return Misused;
  };
  const onClass = (decorator: any) => () => {
    @decorator
    class Misused {}
    return Misused;
  };
  expect(onMethod(Log)).toThrow(new TypeError('callscribe: @Log needs parentheses. Write @Log().'));
  expect(onMethod(NoLog)).toThrow(/Write @NoLog\(\)/);
  expect(onClass(LogClass)).toThrow(/Write @LogClass\(\)/);
  expect(onClass(Log())).toThrow(/Use @LogClass\(\) there/);
  expect(onMethod(LogClass())).toThrow(/goes on a class/);
  expect(() => {
    class Misused {
      @LogMethod() field = () => {};
    }
    return Misused;
  }).toThrow(/For a field, use @Log\(\)/);
});

test('an unknown key warns once, with the nearest name', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  for (let round = 0; round < 2; round++) {
    setConfig({ slowMS: 1, args: false, include: { duraton: true }, methods: 'all' } as any);
  }
  expect(warn.mock.calls.flat()).toEqual([
    'callscribe: unknown option "include.duraton". Did you mean "include.duration"?',
    'callscribe: unknown option "slowMS". Did you mean "slowMs"?',
    'callscribe: unknown option "args". Did you mean "include.args"?',
    'callscribe: unknown option "methods". It belongs on @LogClass.',
  ]);
});
