import {
  getConfig,
  instrument,
  Log,
  LogClass,
  logFunction,
  resetConfig,
  setConfig,
} from 'callscribe';
import { thrownBy } from '../support/capture';

const TAKERS = [
  setConfig,
  (config: any) => LogClass(config),
  (config: any) => Log(config),
  (config: any) => logFunction(() => {}, config),
  (config: any) => instrument(class {}, config),
];

test.each([
  [{ hold: 200 }, '"hold" must be true or false, or { events, total }, not 200.'],
  [{ hold: 'true' }, '"hold" must be true or false'],
  [{ hold: null }, '"hold" must be true or false'],
  [{ hold: [] }, '"hold" must be true or false'],
  [{ hold: { events: -1 } }, '"hold.events" must be a whole number'],
  [{ hold: { events: 1.5 } }, '"hold.events" must be a whole number'],
  [{ hold: { total: NaN } }, '"hold.total" must be a whole number'],
  [{ hold: { total: '64kb' } }, '"hold.total" must be a whole number'],
  [{ hold: true, sample: 5 }, '"sample" must be a number from 0 to 1'],
  [{ sampleBy: 'trace' }, `"sampleBy" must be 'call' or 'request', not "trace".`],
  [{ minLevel: 'verbose' }, '"minLevel" must be one of trace, debug, info, warn, error, silent'],
  [{ minLevel: 30 }, '"minLevel" must be one of'],
])('%j is refused everywhere, with the fix, and changes nothing', (config: any, message) => {
  const before = getConfig();
  for (const take of TAKERS) {
    const error = thrownBy(() => take({ slowMs: 1, ...config }));
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toContain(message);
  }
  expect(getConfig()).toEqual(before);
});

test.each([
  [{ hold: { event: 5 } }, '"hold.events"'],
  [{ events: 5 }, '"hold.events"'],
  [{ minlevel: 'info' }, '"minLevel"'],
])('%j warns, and suggests %s', (config: any, suggestion) => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  setConfig(config);
  expect(warn.mock.calls).toEqual([[expect.stringContaining(suggestion)]]);
});

test('getConfig gives the sample in force, and a copy of the bounds', () => {
  expect(getConfig().sample).toBe(1);
  const hold = { events: 5 };
  setConfig({ hold });
  hold.events = 6;
  (getConfig().hold as typeof hold).events = 7;
  expect(getConfig()).toMatchObject({ hold: { events: 5 }, sample: 0 });
  resetConfig();
  expect(getConfig().hold).toBeFalsy();
});
