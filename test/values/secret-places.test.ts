import { ConfigService } from '@nestjs/config';
import { Log, LogClass, logFunction, logObject, LogParam } from 'callscribe';
import { captureRecords, lines, printed, recorded } from '../support/capture';

const HIDDEN = '[REDACTED]';

function expectBoth(value: unknown, expected: unknown, config = {}) {
  expect(printed({ value }, config)).toBe(JSON.stringify({ value: expected }));
  expect(recorded(value, config)).toEqual(expected);
}

describe('by place', () => {
  test.each([
    ['x-api-key', '#'],
    [
      ['accept', 'text/html'],
      ['authorization', '#'],
    ],
    ['Host', 'example.com', 'Cookie', '#', 'Accept', 'text/html'],
    ['psql', '--password', '#', '--host', 'db'],
    ['keytool', '-password', '#'],
    ['psql', '--password=#', 'orders'],
    [{ name: 'DB_PASSWORD', value: '#' }],
    [{ value: '#', key: 'STRIPE_KEY' }],
    [{ Name: '/prod/db/password', Value: '#' }],
    [{ ParameterKey: 'DbPassword', ParameterValue: '#' }],
  ])('%j %j', (...list) => {
    const filled = (text: string) => JSON.parse(JSON.stringify(list).replace('#', text));
    expectBoth(filled('v'), filled(HIDDEN));
    expectBoth(filled('v'), filled('v'), { redact: false });
  });

  test.each([
    ['id', 'password', 'email'],
    ['password', 'email', 'name', 'id'],
    ['psql', '--password', '--verbose'],
    ['Invalid token', 'try again'],
    ['secret-20261220', 'pending'],
    ['x-api-key', true],
    [{ name: 'DB_HOST', value: 'db' }],
    [{ name: 'passwordLength', value: 12 }],
  ])('%j %j is left alone', (...list) => {
    expectBoth(list, list);
  });

  test('a flag among rest arguments', () => {
    const run = logFunction(function run(...words: string[]) {}, { include: { done: false } });
    run('psql', '--password', 'v', 'orders');
    const records = captureRecords();
    run('psql', '--password', 'v', 'orders');
    expect(lines).toEqual(['run. Args: [psql, --password, [REDACTED], orders].']);
    expect(records[0].args).toEqual({ words: ['psql', '--password', HIDDEN, 'orders'] });
  });

  test('what @nestjs/config reads and writes under a secret name', () => {
    const config = new ConfigService({ JWT_SECRET: 'v1', PORT: 80, db: { password: 'v2' } });
    const settings = logObject(config, { include: { start: false }, filter: '*.get,*.getOrThrow' });
    const use = () => {
      expect(settings.get('JWT_SECRET')).toBe('v1');
      settings.getOrThrow('db.password');
      settings.get('MISSING_API_KEY', 'v3');
      settings.get('MISSING_API_KEY');
      settings.get('PORT');
    };
    use();
    const records = captureRecords();
    use();
    expect(lines.map((line) => line.split('Args: ')[1])).toEqual([
      '[JWT_SECRET]. Res: [REDACTED].',
      '[db.password]. Res: [REDACTED].',
      '[MISSING_API_KEY, [REDACTED]]. Res: [REDACTED].',
      '[MISSING_API_KEY]. Res: undefined.',
      '[PORT]. Res: 80.',
    ]);
    expect(records.map(({ result }) => result)).toEqual([HIDDEN, HIDDEN, HIDDEN, undefined, 80]);
    expect(JSON.stringify(records)).not.toMatch(/v\d/);
  });

  test.each(['set', 'setItem', 'setHeader', 'put', 'hset', 'withParam'])('%s(name, v)', (name) => {
    const { [name]: method } = { [name](key: string, value: string) {} };
    const store = logFunction(method, { include: { done: false } });
    const use = () => [store('password', 'v'), store('colour', 'v')];
    use();
    const records = captureRecords();
    use();
    expect(lines.map((line) => line.split('Args: ')[1])).toEqual([
      '[password, [REDACTED]].',
      '[colour, v].',
    ]);
    expect(records.map(({ args }) => args!.value)).toEqual([HIDDEN, 'v']);
  });

  test('a key that is hidden itself still hides the result', () => {
    logFunction(function getSetting(secretName: string) {
      return 'v';
    })('JWT_SECRET');
    expect(lines[1]).toBe('getSetting -> done. Args: [[REDACTED]]. Res: [REDACTED].');
  });

  test('a method with a secret name hides its plain text or value', () => {
    const config = { include: { done: false } };
    logFunction(function comparePassword(plainText: string, user: string) {}, config)('v', 'ada');
    logFunction(function setSecret(name: string, value: string) {}, config)('db', 'v');
    expect(lines).toEqual([
      'comparePassword. Args: [[REDACTED], ada].',
      'setSecret. Args: [db, [REDACTED]].',
    ]);
  });

  test('a method that takes no key shows what follows a secret word', () => {
    logFunction(function search(word: string, language: string) {
      return 'found';
    })('password', 'en');
    expect(lines[1]).toBe('search -> done. Args: [password, en]. Res: found.');
  });
});

describe('what cannot be a secret', () => {
  const date = new Date(0);

  test.each([true, false, null, '', date])('%p is shown under any name', (value) => {
    const object = { password: value, pair: ['token', value], name: 'secret', value };
    expectBoth(object, JSON.parse(JSON.stringify(object)));
  });

  test('and as a parameter, where functions and symbols print too', () => {
    const take = logFunction((...secrets: unknown[]) => {}, { include: { done: false } });
    const use = () => take(true, null, '', undefined, function next() {}, Symbol('s'), 7, 'v');
    use();
    const records = captureRecords();
    use();
    expect(lines[0]).toContain(
      '[true, null, , undefined, [Function next], Symbol(s), [REDACTED], [REDACTED]]',
    );
    expect(records[0].args).toEqual({
      secrets: [true, null, '', null, '[Function next]', 'Symbol(s)', HIDDEN, HIDDEN],
    });
  });

  test.each(
    'passwordLength PASSWORD_MIN_LENGTH saltRounds otpAttempts cookieMaxAge jwtExpiresIn secretCount passwordChangedAt'.split(
      ' ',
    ),
  )('%s is a count', (name) => {
    expectBoth({ [name]: 12 }, { [name]: 12 });
  });

  test('other numbers, other values under a count, and listed names are hidden', () => {
    const value = { otp: 123456, cvv: 1n, passwordAttempts: ['v'], creditLimit: 9 };
    const expected = Object.fromEntries(Object.keys(value).map((key) => [key, HIDDEN]));
    expectBoth(value, expected, { redact: { keys: ['creditLimit'] } });
  });

  test.each([true, false, null, '', 0, date])('explicit rules hide %p', (value) => {
    @LogClass({ include: { construct: false, done: false } })
    class Patients {
      @Log({ redact: { args: [1], paths: ['third', 'ill', 'list.*'] } })
      note(@LogParam({ redact: true }) a: unknown, b: unknown, third: unknown, d: unknown) {}
    }
    const use = () => new Patients().note(value, value, value, { ill: value, list: [value] });
    use();
    const records = captureRecords();
    use();
    const d = { ill: HIDDEN, list: [HIDDEN] };
    expect(lines).toEqual([
      `Patients.note. Args: [${HIDDEN}, ${HIDDEN}, ${HIDDEN}, ${JSON.stringify(d)}].`,
    ]);
    expect(records[0].args).toEqual({ a: HIDDEN, b: HIDDEN, third: HIDDEN, d });
  });
});

test('a method that finds by a secret is given one, and one that finds a secret is not', () => {
  const config = { include: { done: false } };
  logFunction(function findByApiKey(_text: string) {}, config)('Zq7');
  logFunction(function getTokenByUser(_id: string) {}, config)('ada');
  expect(lines).toEqual(['findByApiKey. Args: [[REDACTED]].', 'getTokenByUser. Args: [ada].']);
});
