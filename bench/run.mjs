// Runs every scenario, and rewrites the tables in docs/performance.md.
// With any argument, it only prints: run.mjs [SCENARIO...] [--rounds 2] [--only callscribe,in-place]
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { COLUMNS } from './columns.cjs';
import { createReport } from './report.mjs';
import { scenarios } from './scenarios/index.cjs';
import { costOf, show } from './units.mjs';

const PAGE = fileURLToPath(new URL('../docs/performance.md', import.meta.url));
const here = fileURLToPath(new URL('.', import.meta.url));
/** An operation this slow needs no second look. */
const SLOW_NS = 2e8;

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function chosen(kind, given, known) {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) refuse(`No ${kind} "${unknown}". Choose from: ${known.join(' ')}`);
  return given.length > 0 ? given : known;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, only: { type: 'string' } },
});
if (!/^[1-9]\d*$/.test(values.rounds)) refuse('--rounds takes a whole number from 1.');
const names = chosen('scenario', positionals, Object.keys(scenarios));
const columns = chosen('contender', values.only?.split(',') ?? [], COLUMNS);

/** The chosen contenders of a scenario, and those that another one's target refers to. */
function contendersFor(name) {
  const references = names
    .flatMap((other) => scenarios[other].targets)
    .filter(({ inRow }) => inRow === name);
  const isWanted = (key) => names.includes(name) || references.some(({ of = key }) => of === key);
  return scenarios[name].contenders.filter((key) => columns.includes(key) && isWanted(key));
}

/** A warning fails a cell too: it means an unknown option, or a logger that broke. */
function runScript(script, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--expose-gc', script, ...args], {
    cwd: here,
    encoding: 'utf8',
  });
  if (status === 0 && stderr === '') return JSON.parse(stdout);
  const cause = /^\w*Error\b.*/m.exec(stderr)?.[0] ?? stderr.trim();
  console.error(`Failed: node --expose-gc bench/${[script, ...args].join(' ')}\n  ${cause}`);
  process.exitCode = 1;
  return NaN;
}

/** Each contender keeps its best figure, because other load on a machine only makes it worse. */
function measureRound(name, cells) {
  const { script, unit, tries, readRow, setUp } = scenarios[name];
  const wholeRow = readRow?.(runScript(script));
  for (const contender of contendersFor(name)) {
    for (let count = 0; count < tries; count++) {
      const best = cells[contender];
      if (Number.isNaN(best) || (setUp && best > SLOW_NS)) break;
      const figure = wholeRow ? wholeRow[contender] : runScript(script, name, contender);
      cells[contender] = costOf(best, unit) <= costOf(figure, unit) ? best : figure;
    }
  }
  return Object.entries(cells).map(([key, figure]) => `${key} ${show(figure, unit)}`);
}

const rows = Object.keys(scenarios).filter((name) => contendersFor(name).length > 0);
const results = Object.fromEntries(rows.map((name) => [name, {}]));

// A round goes through all rows, so that a busy minute cannot spoil every try of one.
for (let round = 1; round <= Number(values.rounds); round++) {
  for (const name of rows.filter((row) => round <= scenarios[row].mostRounds)) {
    console.error(`Round ${round}, ${name}: ${measureRound(name, results[name]).join(', ')}`);
  }
}

const options = { ...(await resolveConfig(PAGE)), filepath: PAGE };
const report = await format(createReport(results), options);
console.log(report);
if (process.argv.length === 2 && !process.exitCode) {
  const page = readFileSync(PAGE, 'utf8').replace(
    /(<!-- results -->)[^]*(<!-- end of results -->)/,
    (_, start, end) => `${start}\n\n${report}\n${end}`,
  );
  writeFileSync(PAGE, page);
}
