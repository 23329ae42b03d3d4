import { runInNewContext } from 'node:vm';
import { LogClass, logFunction, setConfig } from 'callscribe';
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import ts from 'typescript';
import { captureRecords } from '../support/capture';

const RUNS = { seed: 77, numRuns: 400 };
const ARGUMENTS = [[1], [2], [3], [4], [5]];

const gap = fc.constantFrom('', ' ', '\n', '/* a, (b */', '// c) "\n', '/** `d */');
const { expression } = fc.letrec<{ expression: string; nested: string }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      ...[
        '1',
        '"a,)"',
        "'\\',('",
        '`,)`',
        '/[,)/]/g',
        '/\\/,\\)/',
        '4 / 2 / 1',
        'x++ / 2',
        'x.in / 2',
      ],
      ...['typeof /,/', '(a, b) => a', 'function (a, b) { if (a) /[)]/.test(b); }', '.5'],
      ...['class { constructor(z) {} }', '1 < 2', '"/*"'],
    ),
    tie('nested'),
  ),
  nested: fc
    .tuple(fc.nat(4), tie('expression'), tie('expression'))
    .map(
      ([form, a, b]) =>
        [
          `[${a}, ${b}]`,
          `({ k: ${a}, l: ${b} })`,
          `\`(\${${a}},\${${b}}\``,
          `f(${a}, ${b})`,
          `(${a}) / (${b})`,
        ][form],
    ),
}));
const parameter = fc.tuple(
  gap,
  fc.constantFrom('a', '$b', '_c', 'ünï', 'async', 'of', '{ k: v# }', '[w#]'),
  fc.option(expression),
  gap,
);
const list = fc
  .tuple(fc.array(parameter, { maxLength: 4 }), fc.constantFrom('', '', ',', '...rest'))
  .map(([parameters, ending]) => {
    const parts = parameters.map(([before, form, initial, after], index) => {
      const name = form.includes('#') ? form.replace('#', `${index}`) : form + (index || '');
      return `${before}${name}${after}${initial ? `= ${initial}` : ''}`;
    });
    return ending === '...rest'
      ? [...parts, ending].join()
      : parts.join() + (parts.length ? ending : '');
  });

const FUNCTIONS = [
  '(function (@) {})',
  '(async function /* ( */ named(@) {})',
  '((@) => {})',
  '(async (@) => {})',
  '({ method(@) {} }).method',
  '({ class(@) {} }).class',
  '({ "a(b"(@) {} })["a(b"]',
  '({ [String("k")](@) {} }).k',
];
const CLASSES = [
  '(class { constructor(@) {} })',
  '(class { m(a) { return /[}]/; } f = () => { this.constructor(b); }; "constructor"(@) {} })',
  '(class extends (class { constructor(@) {} }) {})',
  '(class extends (class { constructor(@) {} }) { constructor(...args) { super(...args); } })',
];

/** The keys that a record should have, by the TypeScript parser. */
function expectedKeys(parameters: string) {
  const file = ts.createSourceFile('a.js', `function f(${parameters}) {}`, ts.ScriptTarget.Latest);
  const declared = (file.statements[0] as ts.FunctionDeclaration).parameters;
  const keys = ARGUMENTS.map((_, index) => {
    const name = declared[index]?.name;
    return name && ts.isIdentifier(name) ? name.text : `arg${index}`;
  });
  return declared.at(-1)?.dotDotDotToken ? keys.slice(0, declared.length) : keys;
}

function loggedKeys(source: string) {
  const records = captureRecords();
  setConfig({ include: { done: false } });
  const value = runInNewContext(source);
  if (source.startsWith('(class')) new (LogClass()(value))(...ARGUMENTS);
  else logFunction(value)(...ARGUMENTS);
  return Object.keys(records[0].args!);
}

test.each([
  ['functions', FUNCTIONS],
  ['constructors', CLASSES],
])('names of %s agree with the TypeScript parser', (_, forms) => {
  fc.assert(
    fc.property(fc.constantFrom(...forms), list, (form, parameters) => {
      expect(loggedKeys(form.replace('@', () => parameters))).toEqual(expectedKeys(parameters));
    }),
    RUNS,
  );
});

test.each([
  ['tsc', (code: string) => ts.transpile(code, { target: ts.ScriptTarget.ES2016 })],
  ['esbuild', (code: string) => transformSync(code, { target: 'es2016' }).code],
])('async functions lowered by %s keep their names', (_, lower) => {
  for (const code of [
    'async function (user, pass = {}, ...more) {}',
    'async (user, pass = {}, ...more) => {}',
  ]) {
    expect(loggedKeys(`${lower(`var fn = ${code}`)}; fn`)).toEqual(['user', 'pass', 'more']);
  }
});

test.each(['(only => {})', '(async only => {})'])('%s', (source) => {
  expect(loggedKeys(source)[0]).toBe('only');
});

test.each([
  '(function (a, b) {}).bind(null)',
  'new Proxy(function (a, b) {}, {})',
  '(function (a = {} / 2, b = 1 / 3, c) {})',
  '(function (\\u0061, b) {})',
  '(class extends class { constructor(z) {} } { constructor(a) { super(); } })',
  '(class { static constructor(z) {} constructor(a) {} })',
])('%s cannot be read, and gives no names', (source) => {
  expect(loggedKeys(source)).toEqual(['arg0', 'arg1', 'arg2', 'arg3', 'arg4']);
});
