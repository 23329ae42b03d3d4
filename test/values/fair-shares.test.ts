import { logFunction, type IClassLoggerConfig } from 'callscribe';
import { captureRecords, lines, printed, recorded } from '../support/capture';

const TOTAL = 16384;
const rows = (letter: string) => Array.from({ length: 100 }, () => ({ text: letter.repeat(900) }));
const count = (text: string, letter: string) => text.split(letter).length - 1;

/** The call's line, and the arguments in its record. */
function save(args: unknown[], config: IClassLoggerConfig = {}) {
  const logged = logFunction(function save(_a?: unknown, _b?: unknown, _c?: unknown) {}, config);
  logged(...args);
  const records = captureRecords();
  logged(...args);
  return { line: lines[0], data: Object.values(records[0].args!) };
}

describe('arguments share the total', () => {
  test('small ones follow one that fills it, and leave it the rest', () => {
    const { line, data } = save([rows('X'), 'order-7', { urgent: true }]);
    expect(line).toMatch(/more items\]\], order-7, \{"urgent":true\}\]\.$/);
    expect(data.slice(1)).toEqual(['order-7', { urgent: true }]);
    for (const text of [line, JSON.stringify(data)]) {
      expect(text.length).toBeGreaterThan(TOTAL * 0.9);
      expect(text.length).toBeLessThan(TOTAL + 200);
    }
  });

  test('large ones get equal parts', () => {
    const { line, data } = save([rows('X'), 7, rows('Y')]);
    for (const text of [line, JSON.stringify(data)]) {
      expect(count(text, 'X')).toBeGreaterThan(TOTAL * 0.45);
      expect(count(text, 'Y')).toBe(count(text, 'X'));
      expect(text.length).toBeLessThan(TOTAL + 200);
    }
  });

  test('nothing is cut where all fit, however unequal they are', () => {
    const args = [rows('X').slice(0, 16), { a: 1 }, { b: 2 }];
    const { line, data } = save(args);
    expect(line).not.toContain('[...');
    expect(data).toEqual(args);
  });

  test('a long string takes no more than its share', () => {
    const { line, data } = save(['X'.repeat(1000), { id: 7 }], { limits: { total: 200 } });
    expect(line).toMatch(/\[X{150,200}\[\.\.\. \d+ more characters\], \{"id":7\}\]/);
    expect(data[1]).toEqual({ id: 7 });
  });
});

describe('an error with a 40 kB message', () => {
  const huge = (cause: unknown) => new Error('X'.repeat(40_000), { cause });
  const CUT_THEN_FRAMES = /^Error: X+\[\.\.\. \d+ more characters\]\n {4}at .*fair-shares/;

  test.each<[string, (error: Error, config?: IClassLoggerConfig) => any]>([
    ['a line', (error, config) => JSON.parse(printed(error, config).replaceAll('Error {', '{'))],
    ['a record', recorded],
  ])('keeps its frames and causes in %s', (_, show) => {
    for (const limits of [{}, { string: Infinity }]) {
      const shown = show(huge(huge(new Error('root'))), { limits });
      expect(shown.message).toMatch(/^X+\[\.\.\. \d+ more characters\]$/);
      expect(shown.stack).toMatch(CUT_THEN_FRAMES);
      expect(shown.cause.stack).toMatch(CUT_THEN_FRAMES);
      expect(shown.cause.cause.message).toBe('root');
    }
  });

  test('keeps its frames when the message changed after the stack was made', () => {
    const error = huge(undefined);
    error.stack = `${error.stack}`;
    error.message = 'short';
    expect(recorded(error).stack).toMatch(CUT_THEN_FRAMES);
  });

  test('keeps its frames and cause when it is thrown', () => {
    const fail = logFunction(function fail() {
      throw huge('root');
    });
    expect(fail).toThrow();
    expect(lines[1]).toMatch(/more characters\]\\n {4}at .*fair-shares.*"cause":"root"/);
    const records = captureRecords();
    expect(fail).toThrow();
    expect(records[1].error).toMatchObject({
      stack: expect.stringMatching(CUT_THEN_FRAMES),
      cause: 'root',
    });
  });
});
