// Turns results, by scenario and then contender, into Markdown.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { COLUMNS, FLOORS, OURS, PEERS } from './columns.cjs';
import { scenarios } from './scenarios/index.cjs';
import { describeTarget, judge } from './targets.mjs';
import { costOf, show } from './units.mjs';

const row = (cells) => `| ${cells.join(' | ')} |`;
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map(row).join('\n');
const versionOf = (folder) =>
  JSON.parse(readFileSync(new URL(`${folder}/package.json`, import.meta.url))).version;

function resultTable(results) {
  const columns = COLUMNS.filter((key) => Object.values(results).some((cells) => key in cells));
  const rows = Object.entries(results).map(([name, cells]) => [
    scenarios[name].title,
    ...columns.map((key) => show(cells[key], scenarios[name].unit)),
  ]);
  return table(['Scenario', ...columns], rows);
}

function targetRow(results, name, target) {
  const verdicts = OURS.map((contender) => judge(results, name, contender, target));
  if (!verdicts.some(Boolean)) return [];
  const cells = verdicts.map((verdict) => {
    if (!verdict) return '';
    return verdict.isMet ? verdict.measured : `**${verdict.measured}**`;
  });
  const isMet = verdicts.every((verdict) => verdict?.isMet ?? true);
  return [
    [scenarios[name].title, describeTarget(name, target), ...cells, isMet ? 'yes' : '**no**'],
  ];
}

function targetTable(results) {
  const rows = Object.keys(results).flatMap((name) =>
    scenarios[name].targets.flatMap((target) => targetRow(results, name, target)),
  );
  return table(['Scenario', 'Target', ...OURS, 'Met'], rows);
}

function losses([name, cells]) {
  const { title, unit } = scenarios[name];
  const ours = OURS.filter((key) => Number.isFinite(cells[key]));
  const rivals = Object.keys(cells).filter((key) => !OURS.includes(key) && !FLOORS.includes(key));
  const winners = rivals.flatMap((rival) => {
    const beaten = ours.filter(
      (key) => costOf(cells[rival], unit) * 1.05 < costOf(cells[key], unit),
    );
    if (beaten.length === 0) return [];
    return beaten.length === ours.length ? rival : `${rival} (than ${beaten[0]} only)`;
  });
  return winners.length > 0 ? `- ${title}: ${winners.join(', ')}` : [];
}

function machine() {
  const versions = [
    ...PEERS.map((name) => `${name} ${versionOf(`node_modules/${name}`)}`),
    ...['pino', '@nestjs/core'].map((name) => `${name} ${versionOf(`../node_modules/${name}`)}`),
  ];
  const cores = `${cpus().length} cores of ${cpus()[0].model.trim()}`;
  return `Node ${process.versions.node} on ${process.platform} ${process.arch}, ${cores}. ${versions.join(', ')}.`;
}

export function createReport(results) {
  return [
    resultTable(results),
    targetTable(results),
    'Where another contender is more than 5% cheaper:',
    Object.entries(results).flatMap(losses).join('\n') || 'Nowhere.',
    machine(),
  ].join('\n\n');
}
