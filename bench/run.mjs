// Runs every scenario, and rewrites the tables in docs/performance.md.
// With scenario names as arguments, it runs only those and writes nothing.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { PEERS, scenarios } from './scenarios.cjs';

const ROUNDS = 5;
const CONTENDERS = ['callscribe', 'undecorated', 'hand-written', ...PEERS];
const PAGE = fileURLToPath(new URL('../docs/performance.md', import.meta.url));
const here = fileURLToPath(new URL('.', import.meta.url));

const numberFrom = (...args) => Number(execFileSync(process.execPath, args, { cwd: here }));
const versionOf = (folder) => JSON.parse(readFileSync(`${here}${folder}/package.json`)).version;
const row = (cells) => `| ${cells.join(' | ')} |`;
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map(row).join('\n');
const round = (value) => Number(value.toPrecision(3)).toLocaleString('en');

function duration(ns) {
  if (ns === undefined) return '';
  if (ns < 1e4) return `${round(ns)} ns`;
  return ns < 1e6 ? `${round(ns / 1e3)} µs` : `${round(ns / 1e6)} ms`;
}

/** Contenders take turns, and each keeps its best round: other load on a machine only adds time. */
function measure(name) {
  const times = {};
  for (let count = 0; count < ROUNDS; count++) {
    for (const contender of scenarios[name].contenders) {
      // Seconds per operation need no second look.
      if (times[contender] > 2e8) continue;
      const time = numberFrom('measure.mjs', name, contender);
      times[contender] = Math.min(times[contender] ?? Infinity, time);
    }
  }
  console.error(name, times);
  return times;
}

function verdict(name, results) {
  const { title, target } = scenarios[name];
  const ours = results[name].callscribe;
  if (target.times) {
    const ratio = results[name]['class-logger'] / ours;
    const isMet = ratio >= target.times;
    return [title, `${target.times}x class-logger`, `${round(ratio)}x`, isMet ? 'yes' : '**no**'];
  }
  const { within, of, ofScenario } = target;
  const ratio = ours / (of ? results[name][of] : results[ofScenario]?.callscribe);
  const goal = `within ${within}x of ${of ?? scenarios[ofScenario].title}`;
  return [title, goal, `${round(ratio)}x`, ratio <= within ? 'yes' : '**no**'];
}

function losses(name, times) {
  const faster = Object.keys(times).filter(
    (contender) => contender !== 'undecorated' && times[contender] * 1.05 < times.callscribe,
  );
  return faster.length > 0 ? `- ${scenarios[name].title}: ${faster.join(', ')}` : [];
}

const chosen = process.argv.slice(2);
const names = chosen.length > 0 ? chosen : Object.keys(scenarios);
const results = Object.fromEntries(names.map((name) => [name, measure(name)]));
const versions = PEERS.map((peer) => `${peer} ${versionOf(`node_modules/${peer}`)}`);

const report = [
  table(
    ['Time per operation', ...CONTENDERS],
    names.map((name) => [
      scenarios[name].title,
      ...CONTENDERS.map((key) => duration(results[name][key])),
    ]),
  ),
  table(
    ['Scenario', 'Target', 'Measured', 'Met'],
    names.filter((name) => scenarios[name].target).map((name) => verdict(name, results)),
  ),
  'Where another contender is more than 5% faster:',
  names.flatMap((name) => losses(name, results[name])).join('\n') || 'Nowhere.',
  `Heap change over a million calls with one order: ${round(numberFrom('--expose-gc', 'heap.cjs') / 1e3)} kB.`,
  `Node ${process.versions.node} on ${process.platform} ${process.arch}, ${cpus().length} cores of ${cpus()[0].model.trim()}. ` +
    `${versions.join(', ')}, pino ${versionOf('../node_modules/pino')}.`,
].join('\n\n');

console.log(report);
if (chosen.length === 0) {
  const page = readFileSync(PAGE, 'utf8').replace(
    /(<!-- results -->)[^]*(<!-- end of results -->)/,
    (_, start, end) => `${start}\n\n${report}\n\n${end}`,
  );
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}
