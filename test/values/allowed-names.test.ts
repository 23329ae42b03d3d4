import { logFunction } from 'callscribe';
import { lines, printed, recorded } from '../support/capture';

const redact = { allow: ['token', 'fortuneCookie', 'sig', /^salt/g] };

test.each(['token', 'TOKEN', 'fortune_cookie', 'sig', 'saltHash'])('%s can be allowed', (name) => {
  const forms = [`/a?${name}=v`, `run --${name} v`, `{"${name}":"v"}`, `{ ${name}: 'v' }`];
  expect(recorded({ [name]: 'v', forms }, { redact })).toEqual({ [name]: 'v', forms });
  expect(printed(new Map([[name, 'v']]), { redact })).not.toContain('REDACTED');
  expect(printed(forms[0])).toContain('REDACTED');
});

test('an allowed parameter is shown, and a longer name is not', () => {
  logFunction((token: string, accessToken: string) => {}, { redact })('a', 'b');
  expect(lines[0]).toContain('[a, [REDACTED]]');
});

test('an allowed name is an exception to keys, but not to paths or shapes', () => {
  const own = { keys: ['pin'], paths: ['token'], allow: ['pinColor', 'token', 'auth'] };
  const value = { pin: 'a', pinColor: 'b', token: 'c', auth: 'Bearer abc1' };
  expect(recorded(value, { redact: own })).toEqual({
    pin: '[REDACTED]',
    pinColor: 'b',
    token: '[REDACTED]',
    auth: 'Bearer [REDACTED]',
  });
});

test('names are judged alike after thousands of others', () => {
  const query = Array.from({ length: 3000 }, (_, index) => `a${index}=1&pwd=${index}`).join('&');
  const text = printed(query, { limits: { string: Infinity, total: Infinity } });
  expect(text).toBe(query.replace(/pwd=\d+/g, 'pwd=[REDACTED]'));
});
