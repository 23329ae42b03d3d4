import { Log, resetConfig, setConfig } from 'callscribe';
import pino from 'pino';
import { isInPlace, LogClass } from '../support/attach';
import { delay, failures, heads, lines, pair, thrownBy } from '../support/capture';

@LogClass()
class Service {
  @Log() run(value: unknown) {
    return 'result';
  }
  @Log() fail() {
    throw 'own error';
  }
}

const broken = new Error('broken');
const callbacks = ['log', 'logError', 'sink', 'logger', 'name', 'fields', 'mapArgs', 'mapResult'];
callbacks.push('onStart', 'onSuccess', 'onError', 'onEnd', 'errorLevel', 'serialize');
const configs: [string, (callback: any) => object][] = [
  ...callbacks.map((key): any => [key, (callback: any) => ({ [key]: callback })]),
  ['formatter', (callback) => ({ formatter: { start: callback, end: callback } })],
  ['logger method', (callback) => ({ logger: { info: callback, error: callback } })],
];

describe.each([
  [
    'throws',
    () => {
      throw broken;
    },
  ],
  ['rejects', () => Promise.reject(broken)],
])('a callback that %s', (_, callback) => {
  test.each(configs)('%s', async (_name, configure) => {
    setConfig(configure(callback));
    const service = new Service();
    expect(service.run({})).toBe('result');
    expect(thrownBy(() => service.fail())).toBe('own error');
    await delay();
    expect(failures.splice(0)).toContain(broken);
  });

  test('onLoggingError itself', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    setConfig({ log: callback, onLoggingError: callback });
    expect(new Service().run(1)).toBe('result');
    await delay();
    expect(warn).toHaveBeenCalledTimes(1);
  });
});

test('a mapArgs that fails does not fall back to the real arguments', () => {
  setConfig({ mapArgs: (value) => value.missing.key });
  new Service().run('private');
  expect(lines.at(-2)).toBe('Service.run. Args: [[Unreadable]].');
  expect(failures.splice(0)).toHaveLength(isInPlace ? 2 : 3);
});

test("a mapArgs that hands back the program's promise leaves it to the program", () => {
  const promise = Promise.resolve();
  const then = jest.spyOn(promise, 'then');
  setConfig({ mapArgs: (value) => value });
  new Service().run(promise);
  expect(then).not.toHaveBeenCalled();
});

test('the default warns once per cause, and names the fix for an unbound method', () => {
  resetConfig();
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  setConfig({ log: pino({}, { write() {} }).info, onEnd: () => Promise.any.call(undefined, []) });
  new Service().run(1);
  new Service().run(2);
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining('logger.info.bind(logger)')],
    [expect.stringContaining('"onEnd" failed')],
  ]);
});

test('a logged method reached while a line is being written runs unlogged', () => {
  const service = new Service();
  const reenter = () => new Service().run(0);
  setConfig({ log: (line) => void (reenter(), lines.push(line)), onEnd: reenter });
  lines.length = 0;
  service.run({ toJSON: reenter });
  expect(heads()).toEqual(pair('Service.run'));
  expect(lines[0]).toBe('Service.run. Args: ["result"].');
});

test('hooks and formatters cannot change what the method receives', () => {
  const tamper = ({ args }: any) => String((args[0] = 'changed'));
  @LogClass({ onStart: tamper, formatter: { start: tamper, end: tamper } })
  class Echo {
    @Log() echo(value: string) {
      return value;
    }
  }
  expect(new Echo().echo('given')).toBe('given');
});
