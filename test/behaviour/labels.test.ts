import { Log, setConfig } from 'callscribe';
import { LogClass } from '../support/attach';
import { captureRecords, fakeClock, heads, lines, pair, thrownBy } from '../support/capture';

beforeEach(() => setConfig({ include: { construct: false } }));

test('name: a string, or a function of the member', () => {
  const name = jest.fn(({ className, propertyName }) => `${className}#${propertyName}\n`);
  @LogClass({ name })
  class Named {
    @Log() run() {}
    @Log({ name: 'checkout' }) pay() {}
  }
  const named = new Named();
  named.run();
  named.pay();
  expect(heads()).toEqual([...pair('Named#run\\n'), ...pair('checkout')]);
  expect(name).toHaveBeenCalledWith({
    className: 'Named',
    propertyName: 'run',
    target: Named,
    fn: named.run,
  });
});

test('fields merge across layers, are redacted, and cannot replace keys of the record', () => {
  setConfig({ fields: { app: 'shop', zone: 1 } });
  @LogClass({ fields: ({ instance }) => ({ zone: instance.zone }) })
  class Tenant {
    zone = 2;
    @Log({ fields: { token: 't', event: 'forged', error: 'forged' } }) run() {}
  }
  new Tenant().run();
  expect(lines[0]).toBe(
    'Tenant.run. Args: []. Context: {"app":"shop","zone":2,"token":"[REDACTED]","event":"forged","error":"forged"}.',
  );
  const records = captureRecords();
  new Tenant().run();
  expect(records[0]).toMatchObject({ event: 'start', app: 'shop', zone: 2, token: '[REDACTED]' });
  expect(records[0]).not.toHaveProperty('error');
});

test('hooks see real values in order, whatever the level, filter or sampling', async () => {
  const advance = fakeClock();
  const seen: unknown[] = [];
  const hooks = Object.fromEntries(
    ['onStart', 'onSuccess', 'onError', 'onEnd'].map((hook) => [
      hook,
      (call: unknown) => seen.push([hook, call]),
    ]),
  );
  @LogClass({ ...hooks, level: 'silent', sample: 0, filter: 'none' })
  class Hooked {
    @Log() async login(password: string) {
      advance(3);
      return 'in';
    }
    @Log() static fail() {
      throw 'out';
    }
  }
  const instance = new Hooked();
  await instance.login('pw');
  thrownBy(() => Hooked.fail());
  const login = { className: 'Hooked', propertyName: 'login', instance, args: ['pw'] };
  const fail = { className: 'Hooked', propertyName: 'fail', args: [] };
  expect(seen).toEqual([
    ['onStart', login],
    ['onSuccess', { ...login, result: 'in', durationMs: 3 }],
    ['onEnd', { ...login, result: 'in', durationMs: 3 }],
    ['onStart', fail],
    ['onError', { ...fail, error: 'out', durationMs: 0 }],
    ['onEnd', { ...fail, error: 'out', durationMs: 0 }],
  ]);
  expect(lines).toEqual([]);
});

describe('mapArgs and mapResult', () => {
  @LogClass()
  class Accounts {
    @Log() login(user: string, password: string) {
      return { id: 1, roles: ['admin'] };
    }
  }
  const login = () => new Accounts().login('ada', 'pw');

  test.each<[(...args: any[]) => unknown, string, object]>([
    [(user) => [user], 'ada', { user: 'ada' }],
    [(...args) => args, 'ada, [REDACTED]', { user: 'ada', password: '[REDACTED]' }],
    [(a, b) => [b, a], '[REDACTED], ada', { user: 'ada', password: '[REDACTED]' }],
    [(a, b) => [a, `${b}!`], 'ada, [REDACTED]', { user: 'ada', password: '[REDACTED]' }],
    [(a, b) => ({ a, b }), '{"a":"ada","b":"[REDACTED]"}', { a: 'ada', b: '[REDACTED]' }],
    [() => ({ token: 't' }), '{"token":"[REDACTED]"}', { token: '[REDACTED]' }],
    [(user) => user.length, '3', { arg0: 3 }],
  ])('%s', (mapArgs, text, args) => {
    setConfig({ mapArgs });
    login();
    expect(lines[0]).toBe(`Accounts.login. Args: [${text}].`);
    const records = captureRecords();
    login();
    expect(records.map((record) => record.args)).toEqual([args, args]);
  });

  test('the caller gets the real result, and formatters the mapped one', () => {
    setConfig({ mapResult: ({ id }) => ({ id, secret: 's' }) });
    expect(login()).toEqual({ id: 1, roles: ['admin'] });
    expect(lines[1]).toMatch(/Res: \{"id":1,"secret":"\[REDACTED\]"\}\.$/);
    const end = jest.fn(() => '');
    setConfig({ formatter: { start: () => '', end }, mapArgs: () => ['mapped'] });
    login();
    expect(end).toHaveBeenCalledWith(
      expect.objectContaining({ args: ['mapped'], result: { id: 1, secret: 's' } }),
    );
  });
});
