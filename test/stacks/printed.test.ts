import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { logFunction } from 'callscribe';
import { buildSync } from 'esbuild';
import { printed, recorded, thrownBy } from '../support/capture';
import { ROOT, runScript } from '../support/processes';

const PREAMBLES = {
  'no context': '',
  context: `require('callscribe/node').enableContext();`,
  'context and spans': `require('./test/support/with-spans.cjs');`,
};

/** Prints the frames of an error thrown three logged calls deep: as logged, and as caught. */
const threeDeep = (attach: string, modifier = '') => `
  const { instrument, LogClass, setConfig } = require('callscribe');
  let logged;
  setConfig({ sink: ({ error }) => { logged ??= error?.stack; } });
  let Shop = class Shop {
    ${modifier} first() { return this.second(); }
    ${modifier} second() { return this.third(); }
    ${modifier} third() { throw new Error('none left'); }
  };
  ${attach};
  (async function handler() {
    try { await new Shop().first(); }
    catch (error) { console.log(JSON.stringify({ logged, caught: error.stack })); }
  })();`;

const PROXY = `Shop = LogClass({ methods: 'all' })(Shop)`;
const IN_PLACE = 'instrument(Shop)';

function stacksOf(script: string, flags: string[] = []): { logged: string; caught: string } {
  const { stdout, stderr } = runScript(script, flags);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const namesIn = (stack: string) => Array.from(stack.matchAll(/\bat (\S+)/g), ([, name]) => name);
const CALLERS = ['Shop.third', 'Shop.second', 'Shop.first', 'handler'];

test.each([
  ['no context', PROXY],
  ['no context', IN_PLACE],
  ['context', PROXY],
] as const)("with %s, V8's ten frames reach the caller of three calls: %s", (mode, attach) => {
  const { logged } = stacksOf(PREAMBLES[mode] + threeDeep(attach));
  expect(namesIn(logged).slice(0, 4)).toEqual(CALLERS);
});

describe.each(Object.entries(PREAMBLES))('with %s', (_mode, preamble) => {
  test.each([
    [PROXY, ''],
    [IN_PLACE, 'async'],
  ])('the printed stack has only the frames of the program: %s %s', (attach, modifier) => {
    const script = preamble + threeDeep(attach, modifier);
    const { logged, caught } = stacksOf(script, ['--stack-trace-limit=40']);
    expect(namesIn(logged).slice(0, 4)).toEqual(CALLERS);
    expect(caught).toContain(join(ROOT, 'dist'));
  });

  test('no frame of ours is left where the ten frames end', () => {
    for (const limit of [4, 10]) {
      const { logged } = stacksOf(preamble + threeDeep(PROXY), [`--stack-trace-limit=${limit}`]);
      expect(logged).not.toContain(join(ROOT, 'dist'));
      expect(namesIn(logged)[0]).toBe('Shop.third');
    }
  });
});

test("a program's own AsyncLocalStorage frame stays", () => {
  const { logged } = stacksOf(`
    const { logFunction } = require('callscribe');
    const storage = new (require('node:async_hooks').AsyncLocalStorage)();
    const sink = ({ error }) => error && console.log(JSON.stringify({ logged: error.stack }));
    const fail = () => { throw new Error('no'); };
    try { logFunction(function run() { storage.run(1, fail); }, { sink })(); } catch {}`);
  expect(namesIn(logged).slice(0, 3)).toEqual(['fail', 'AsyncLocalStorage.run', 'run']);
});

describe('in a folder of the program', () => {
  let folder: string;
  beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'stacks-'))));
  afterAll(() => rmSync(folder, { recursive: true }));
  const run = (file: string) => stacksOf(`require(${JSON.stringify(file)})`);

  test("a bundle keeps the program's frames, whatever its name", () => {
    const outfile = join(folder, 'callscribe-demo.js');
    const contents = threeDeep(PROXY).replace(/const (.*) = require\((.*)\)/, 'import $1 from $2');
    const stdin = { contents, resolveDir: ROOT };
    buildSync({ stdin, outfile, bundle: true, platform: 'node', conditions: ['module'] });
    const methods = namesIn(run(outfile).logged).map((frame) => frame.split('.').at(-1));
    expect(methods).toEqual(expect.arrayContaining(['third', 'second', 'first', 'handler']));
  });

  test('a file that is named after the library keeps its frames', () => {
    const file = join(folder, 'callscribe.js');
    writeFileSync(file, threeDeep(PROXY).replace(`'callscribe'`, JSON.stringify(ROOT)));
    expect(namesIn(run(file).logged).slice(0, 4)).toEqual(CALLERS);
  });
});

describe('any printed error', () => {
  const OURS = join(ROOT, 'src');
  const caught = () =>
    thrownBy(
      logFunction(function fail() {
        throw new Error('no');
      }),
    );

  test('loses our frames in lines and records, as a cause and in a list', () => {
    const error = caught();
    for (const value of [
      error,
      new Error('outer', { cause: error }),
      new AggregateError([error]),
    ]) {
      for (const text of [printed(value), JSON.stringify(recorded(value))]) {
        expect(text).toContain('at fail');
        expect(text).not.toContain(OURS);
      }
    }
  });

  test('is itself unchanged', () => {
    const error = caught();
    const before = Object.getOwnPropertyDescriptors(error);
    printed(error);
    recorded(error);
    expect(error.stack).toContain(OURS);
    expect(Object.getOwnPropertyDescriptors(error)).toEqual(before);
  });
});

test('the frames of withTrace are left out too', () => {
  const { logged, caught } = stacksOf(`
    const { logFunction, setConfig } = require('callscribe');
    const { withTrace } = require('callscribe/node');
    let logged;
    setConfig({ sink: ({ error }) => { logged ??= error?.stack; } });
    try { withTrace({}, logFunction(function handler() { throw new Error('no'); })); }
    catch (error) { console.log(JSON.stringify({ logged, caught: error.stack })); }`);
  expect(caught).toContain('withTrace');
  expect(logged).toContain('at handler');
  expect(logged).not.toMatch(/withTrace|AsyncLocalStorage|dist/);
});
