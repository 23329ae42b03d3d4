import { printed, recorded } from '../support/capture';

const ISO = '1970-01-01T00:00:00.000Z';
const at = new Date(0);
const url = new URL('https://example.com/a?b=1');

test.each<[string, object]>([
  ['a date', { at }],
  ['a URL', { url }],
  ['an invalid date', { at: new Date(NaN) }],
  ['both, further down', { list: [at, { url }] }],
])('inside a plain object, as JSON.stringify writes it: %s', (_, value) => {
  expect(printed(value)).toBe(JSON.stringify(value));
  expect(printed(value, { passive: true })).toBe(JSON.stringify(value));
  expect(JSON.stringify(recorded(value))).toBe(JSON.stringify(value));
});

test('elsewhere, a line gives the type too', () => {
  class Visit {
    at = at;
    details = { at };
  }
  expect(printed([at, url])).toBe(`[Date "${ISO}", URL "${url}"]`);
  expect(printed(new Visit())).toBe(`Visit {"at":Date "${ISO}","details":{"at":"${ISO}"}}`);
  expect(recorded(new Visit())).toEqual({ at: ISO, details: { at: ISO } });
});

test("a URL's password stays hidden", () => {
  const value = { url: Object.assign(new URL(url), { username: 'ada', password: 'x' }) };
  expect(printed(value)).toBe('{"url":"https://ada:[REDACTED]@example.com/a?b=1"}');
});
