// A target is one of:
//   { speed: 3, of }    at least three times as fast as the reference
//   { within: 1.5, of } at most 1.5 times its cost
//   { under: 1000 }     a figure in the scenario's unit
// The reference is the contender `of` (or the same one) in the scenario `inRow` (or the same one).
import { scenarios } from './scenarios/index.cjs';
import { costOf, round, show } from './units.mjs';

export function describeTarget(name, { speed, within, under, of, label = of }) {
  if (under) return `under ${show(under, scenarios[name].unit)}`;
  return speed ? `${speed}x the speed of ${label}` : `within ${within}x of ${label}`;
}

/** Returns nothing unless both the figure and its reference were measured. */
export function judge(results, name, contender, target) {
  const { speed, within, under, of = contender, inRow = name } = target;
  const { unit } = scenarios[name];
  const figure = results[name][contender];
  const reference = results[inRow]?.[of];
  if (figure === undefined || reference === undefined) return undefined;
  if (Number.isNaN(figure + reference)) return { measured: 'failed', isMet: false };
  if (under) return { measured: show(figure, unit), isMet: figure < under };
  const ratio = costOf(figure, unit) / costOf(reference, unit);
  return speed
    ? { measured: `${round(1 / ratio)}x`, isMet: 1 / ratio >= speed }
    : { measured: `${round(ratio)}x`, isMet: ratio <= within };
}
