/** The text of each kind of line. Everything from the log is escaped here. */
import { BOLD, DIM, YELLOW, type Paint } from '../../format/colour';
import {
  drawLevel,
  drawMeasures,
  drawName,
  drawOutcome,
  durationText,
} from '../../format/tree-drawing';
import { escapeControls } from '../../print/escape';
import type { Call, Message } from '../requests/call';
import type { Branch } from '../requests/forest';
import type { Request } from '../requests/request';
import { countText } from '../terminal';

function signature({ name, args }: Call): string {
  return escapeControls(args === undefined ? name : `${name}(${args})`);
}

export function headingLine(
  paint: Paint,
  request: Request,
  timeUs: number,
  isContinued: boolean,
): string {
  const { requestId, traceId } = request;
  const parts = [
    Number.isFinite(timeUs) && new Date(timeUs / 1000).toISOString(),
    requestId && paint(BOLD, escapeControls(requestId)),
    traceId && paint(DIM, `trace ${escapeControls(traceId)}`),
    isContinued && paint(DIM, '(continued)'),
  ];
  return parts.filter(Boolean).join('  ') || paint(DIM, '(no time or request id)');
}

export function droppedLine(paint: Paint, count: number): string {
  return paint(YELLOW, `… ${countText(count)} earlier event${count === 1 ? '' : 's'} dropped`);
}

export function messageLine(paint: Paint, { level, text, data }: Message): string {
  const content = data === undefined ? text : `${text} ${data}`;
  return `${drawLevel(paint, escapeControls(level))} ${escapeControls(content)}`;
}

export function openingLine(paint: Paint, { call, gap }: Branch, isFinal: boolean): string {
  if (!gap) {
    const args = call.args === undefined ? '' : `(${escapeControls(call.args)})`;
    return drawName(paint, escapeControls(call.name)) + args;
  }
  const missing = isFinal ? 'parent missing from the log' : 'parent missing so far';
  const reason = gap === 'cycle' ? 'parent ids form a cycle' : missing;
  return paint(YELLOW, `? ${reason} (${escapeControls(call.id)})`);
}

/** A call with nothing under it has this line alone, which then shows its arguments too. */
export function closingLine(paint: Paint, call: Call, isAlone: boolean, isFinal: boolean): string {
  const { count, durationMs, outcome, hasFailed, itemCount, isSlow } = call;
  const label = isAlone ? signature(call) : escapeControls(call.name);
  if (count > 1) {
    const total = durationMs === undefined ? '' : `  ${durationText(durationMs)} total`;
    return `${drawOutcome(paint, label, false)} ${paint(YELLOW, `× ${count}${total}`)}`;
  }
  if (!call.isOver) {
    const unfinished = isFinal ? 'unfinished: never ended' : 'unfinished: no end yet';
    return paint(YELLOW, `? ${label}  ${call.start ? unfinished : 'start and end missing'}`);
  }
  const shown = outcome === undefined ? '' : ` ${hasFailed ? '' : '→ '}${escapeControls(outcome)}`;
  return (
    drawOutcome(paint, label + shown, hasFailed) +
    drawMeasures(paint, { itemCount, durationMs, slow: isSlow })
  );
}
