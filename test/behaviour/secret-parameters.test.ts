import { Log, logObject, setConfig } from 'callscribe';
import { ifProxy, LogClass, proxyTest } from '../support/attach';
import { captureRecords, lines } from '../support/capture';
import { Retry } from '../support/decorators';

@LogClass({ methods: 'all', statics: true })
class Auth {
  constructor(host?: string, secret?: string) {}
  login(user: string, password: string) {}
  defaults(user = ['a', ')'].join(), /* , fake */ apiKey = `${user})`) {}
  destructured({ name }: any, token: string, [first]: string[]) {}
  rest(user: string, ...passwords: string[]) {}
  @Log() arrow = (token: string) => {};
  @Retry(1) unmarked(user: string, password: string) {}
  @Log() @Retry(1) marked(user: string, password: string) {}
  @Retry(1) static unmarked(password: string, user: string) {}
  setPassword(value: string) {}
  hashPassword(plain: string) {}
  resetPassword(email: string) {}
  async getToken() {
    return 'abc';
  }
  checkPassword() {
    return true;
  }
  echo(user: string, password: string) {
    return { user, copy: password };
  }
}

const firstArgs = () => lines[0].slice(lines[0].indexOf('Args: ') + 7, -2);
let auth: Auth;
beforeEach(() => {
  auth = new Auth();
  lines.length = 0;
});

test.each<[keyof Auth, unknown[], string]>([
  ['login', ['ada', 'pw'], 'ada, [REDACTED]'],
  ['login', ['same', 'same'], 'same, [REDACTED]'],
  ['defaults', ['ada', 'k'], 'ada, [REDACTED]'],
  ['destructured', [{ name: 'n' }, 't', ['f']], '{"name":"n"}, [REDACTED], [f]'],
  ['rest', ['ada', 'a', 'b'], 'ada, [REDACTED], [REDACTED]'],
  ['arrow', ['t'], '[REDACTED]'],
  ['unmarked', ['ada', 'pw'], 'ada, [REDACTED]'],
  ['marked', ['ada', 'pw'], 'ada, [REDACTED]'],
  ['setPassword', ['pw'], '[REDACTED]'],
  ['hashPassword', ['pw'], '[REDACTED]'],
  ['resetPassword', ['a@b.c'], 'a@b.c'],
])('%s%j', (key, args, expected) => {
  (auth[key] as any)(...args);
  expect(firstArgs()).toBe(expected);
  expect(lines[1]).toContain(`Args: [${expected}]`);
});

test('a static method is not confused with an instance method of the same name', () => {
  Auth.unmarked('pw', 'ada');
  expect(firstArgs()).toBe('[REDACTED], ada');
});

test('inherited constructors, and overrides that pass their arguments on', () => {
  @LogClass()
  class Child extends Auth {
    extra = 1;
    override login(...args: [string, string]) {}
  }
  new Child('db', 's').login('ada', 'pw');
  expect(lines.slice(0, -1)).toEqual([
    ...ifProxy('Child.construct. Args: [db, [REDACTED]].'),
    'Child.login. Args: [ada, [REDACTED]].',
  ]);
});

proxyTest('an undecorated subclass passes arguments of its own to the logged constructor', () => {
  class Configured extends Auth {
    constructor(options: { host: string; key: string }) {
      super(options.host, options.key);
    }
  }
  new Configured({ host: 'db', key: 's' });
  expect(lines).toEqual(['Configured.construct. Args: [db, [REDACTED]].']);
});

proxyTest('a field that shadows a method, and a replaced method behind logObject', () => {
  class Child extends Auth {
    override marked = (a: string, b: string) => {};
  }
  class Foreign {
    @Retry(1) login(user: string, password: string) {}
  }
  const child = new (LogClass()(Child))();
  lines.length = 0;
  setConfig({ include: { done: false } });
  child.marked('ada', 'pw');
  logObject(new Foreign()).login('ada', 'pw');
  expect(lines).toEqual([
    'Child.marked. Args: [ada, [REDACTED]].',
    'Foreign.login. Args: [ada, [REDACTED]].',
  ]);
});

test('a string from a method with a secret name is hidden, and so is an echoed secret', async () => {
  setConfig({ include: { start: false, args: false } });
  await auth.getToken();
  auth.checkPassword();
  auth.echo('ada', 'pw');
  expect(lines.map((line) => line.split('Res: ')[1])).toEqual([
    '[REDACTED].',
    'true.',
    '{"user":"ada","copy":"[REDACTED]"}.',
  ]);
});

test('records are keyed by parameter name', async () => {
  const records = captureRecords();
  setConfig({ include: { start: false } });
  auth.destructured({}, 't', []);
  auth.rest('ada', 'a', 'b');
  auth.rest('ada');
  (auth.login as any)(undefined, 'pw', 'extra');
  await auth.getToken();
  expect(records.map(({ args }) => args)).toStrictEqual([
    { arg0: {}, token: '[REDACTED]', arg2: [] },
    { user: 'ada', passwords: ['[REDACTED]', '[REDACTED]'] },
    { user: 'ada', passwords: [] },
    { password: '[REDACTED]', arg2: 'extra' },
    {},
  ]);
  expect(records[4].result).toBe('[REDACTED]');
});

test('redact.args hides by position, and redact: false shows all', () => {
  setConfig({ redact: { args: [0, 2] }, include: { done: false } });
  (auth.resetPassword as any)('a', 'b', 'c');
  setConfig({ redact: false });
  auth.login('ada', 'pw');
  expect(lines).toEqual([
    'Auth.resetPassword. Args: [[REDACTED], b, [REDACTED]].',
    'Auth.login. Args: [ada, pw].',
  ]);
});
