import { BOLD, RED, type Paint } from '../../format/colour';
import { durationText } from '../../format/tree-drawing';
import { escapeControls } from '../../print/escape';

/** One method. The percentiles are `null` when none of its records has a duration. */
export interface Row {
  call: string;
  count: number;
  errors: number;
  p50Ms: number | null;
  p95Ms: number | null;
  p99Ms: number | null;
  totalMs: number;
  selfMs: number;
}

const HEADINGS = ['method', 'calls', 'errors', 'p50', 'p95', 'p99', 'total', 'self'];
const ERRORS_COLUMN = HEADINGS.indexOf('errors');
/** A longer name pushes only its own row out of line. */
const WIDEST_COLUMN = 60;

function cellsOf({ call, count, errors, p50Ms, p95Ms, p99Ms, totalMs, selfMs }: Row): string[] {
  const times = [p50Ms, p95Ms, p99Ms, totalMs, selfMs];
  const timeCells = times.map((ms) => (ms === null ? '-' : durationText(ms)));
  return [escapeControls(call), String(count), String(errors), ...timeCells];
}

export function* tableLines(rows: Row[], paint: Paint): Generator<string> {
  const widths = HEADINGS.map(({ length }) => length);
  for (const row of rows) {
    cellsOf(row).forEach(({ length }, column) => {
      widths[column] = Math.max(widths[column], Math.min(length, WIDEST_COLUMN));
    });
  }
  const align = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  yield paint(BOLD, HEADINGS.map(align).join('  '));
  for (const row of rows) {
    const cells = cellsOf(row).map(align);
    if (row.errors > 0) cells[ERRORS_COLUMN] = paint(RED, cells[ERRORS_COLUMN]);
    yield cells.join('  ');
  }
}
