import { readFileSync } from 'node:fs';
import { callscribe, COMMAND, ended, manifest, save, shopLog, startLive, times } from './command';

test('the command can be run by its name', () => {
  expect(readFileSync(COMMAND, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
});

test('--help and --version', () => {
  expect(callscribe(['--version'])).toEqual({
    status: 0,
    stdout: `${manifest.version}\n`,
    stderr: '',
  });
  const { status, stdout } = callscribe(['tree', '--help']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/tree[^]*--slower[^]*stats[^]*timeline/);
});

test.each([
  ['', 'no command given'],
  ['trees', 'unknown command "trees"'],
  ['--nope', 'unknown option --nope'],
  ['tree --json', 'tree has no option --json'],
  ['tree --errors=1', '--errors takes no value'],
  ['tree --request --errors', '--request needs a value'],
  ['tree --slower fast', 'not "fast"'],
  ['stats gone.log', 'cannot read gone.log: no such file or directory'],
  ['stats .', 'it is a directory'],
  ['timeline -o gone/calls.json', 'cannot write gone/calls.json: no such file or directory'],
])('"%s" gets one line', (args, message) => {
  const { status, stdout, stderr } = callscribe(args.split(' ').filter(Boolean));
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/^callscribe: .*\n$/);
  expect(stderr).toContain(message);
});

test.each(['tree', 'stats', 'timeline'])('%s says how to write records', (command) => {
  for (const input of ['', 'Cart.add. Args: [1].\n']) {
    expect(callscribe([command], { input })).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^callscribe: .*logger.*JsonFormatter.*\n$/),
    });
  }
});

test.each(['tree', 'timeline'])('%s says how to get call ids', (command) => {
  expect(callscribe([command, save(shopLog('json', { context: false }))])).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^callscribe: .*enableContext\(\).*\n$/),
  });
});

test('a closed pipe ends it quietly', async () => {
  const log = save(times(30_000, (number) => ended('a', `${number}.0`, 0, 1)));
  const { child, seen, waitFor, status } = startLive('tree', log);
  await waitFor('stdout', '✓ a');
  child.stdout.destroy();
  expect(await status).toBe(0);
  expect(seen.stderr).toBe('');
});

test('Ctrl-C ends a live log, and what was read is still reported', async () => {
  const { child, seen, waitFor, status } = startLive('stats', '--json');
  // The warning about the long line shows that the record before it has been read.
  child.stdin.write(`${ended('a', '1.0', 0, 1)}${'x'.repeat(17 * 2 ** 20)}\n`);
  await waitFor('stderr', '16 MB');
  child.kill('SIGINT');
  expect(await status).toBe(130);
  expect(JSON.parse(seen.stdout)).toMatchObject({ call: 'a', count: 1 });
});
