import { callscribe, ended, parseLines, record, save, times } from './command';

const env = { NODE_OPTIONS: '--max-old-space-size=64', FORCE_COLOR: '0' };
const countOf = (text: string, part: string) => text.split(part).length - 1;

// Each log is larger than the heap, so a command that kept its records would run out.
const COUNT = 30_000;
const args = { note: 'x'.repeat(2500) };

describe('in a 64 MB heap', () => {
  const requests = (number: number) =>
    ended('inner', `${number}.1 in ${number}.0`, number, number + 0.5, { args }) +
    ended('outer', `${number}.0`, number, number + 1, { args });
  const log = save(times(COUNT / 2, requests));

  test.each([
    ['tree', '✓ '],
    ['timeline', '"ph":"X"'],
  ])('%s writes every call', (command, mark) => {
    const { status, stdout, stderr } = callscribe([command, log], { env });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(countOf(stdout, mark)).toBe(COUNT);
  });

  test('stats counts every call', () => {
    expect(parseLines(callscribe(['stats', '--json', log], { env }).stdout)).toMatchObject([
      { call: 'outer', count: COUNT / 2, selfMs: COUNT / 4 },
      { call: 'inner', count: COUNT / 2 },
    ]);
  });

  test('one endless loop folds into one line', () => {
    const loop = times(COUNT, (number) => ended('find', `1.${number} in 1.0`, 0, 1, { args }));
    const { stdout, stderr } = callscribe(['tree', save(loop + ended('a', '1.0', 0, 9))], { env });
    expect(stderr).toBe('');
    expect(stdout).toContain(`┌ a\n│ ✓ find × ${COUNT}  30.00s total\n└ ✓ a`);
  });

  test('calls that never end are written early, with a warning that states the cap', () => {
    const open = save(times(COUNT, (number) => record('start', 'a', `${number}.0`, 0, { args })));
    const { status, stdout, stderr } = callscribe(['tree', open], { env });
    expect(status).toBe(0);
    expect(stderr).toMatch(/^callscribe: .*cap of 20,000 calls.*\n$/);
    expect(countOf(stdout, 'unfinished')).toBe(COUNT);
  });
});
