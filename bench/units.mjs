export const round = (value) => Number(value.toPrecision(3)).toLocaleString('en');

export function show(figure, unit) {
  if (figure === undefined) return '';
  if (Number.isNaN(figure)) return '**failed**';
  if (unit === 'requests/s') return `${round(figure)} req/s`;
  if (unit === 'bytes') return `${round(figure / 1e3)} kB`;
  if (figure < 1e4) return `${round(figure)} ns`;
  return figure < 1e6 ? `${round(figure / 1e3)} µs` : `${round(figure / 1e6)} ms`;
}

/** A figure on a scale where less is better. */
export const costOf = (figure, unit) => (unit === 'requests/s' ? 1 / figure : figure);
