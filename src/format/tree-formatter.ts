import { currentView } from '../print/call-view';
import { isErrorValue } from '../print/errors';
import { readProperty } from '../reflect/reflection';
import { typeNameOf } from '../print/shape';
import { callName } from './call-name';
import { BOLD, DIM, GREEN, paintFor, RED, TAG_COLOURS, YELLOW, type Paint } from './colour';
import {
  isSwitchedOn,
  type EventData,
  type IClassLoggerFormatter,
  type IClassLoggerFormatterEndData,
  type IClassLoggerFormatterMessageData,
  type IClassLoggerFormatterStartData,
} from './formatter-data';

const TAG_WIDTH = 7;
/** Endless chains, such as a method that schedules itself, must not push lines off the screen. */
const DEEPEST_INDENT = 24;

/** `#3.2` is the second call under the third root. It ties a call's lines together. */
function gutter({ position }: EventData, branch: string, paint: Paint): string {
  const { root = 0, index = 0, depth = 0 } = position ?? {};
  const tag = position ? `#${root}${index > 0 ? `.${index}` : ''}` : '';
  const lines = '│ '.repeat(Math.min(depth, DEEPEST_INDENT)) + branch;
  return paint(TAG_COLOURS[root % TAG_COLOURS.length], `${tag.padEnd(TAG_WIDTH)} ${lines}`);
}

function argumentList({ args }: EventData): string {
  return `(${currentView().argumentsText(args).slice(1, -1)})`;
}

function instance({ classInstance, include }: EventData, line: 'start' | 'end'): string {
  const isShown = classInstance !== undefined && isSwitchedOn(include.classInstance, line);
  return isShown ? ` on ${currentView().text(classInstance)}` : '';
}

function context({ fields }: EventData, paint: Paint): string {
  return fields ? paint(DIM, `  ${currentView().text(fields)}`) : '';
}

function outcome({ result, error, include }: IClassLoggerFormatterEndData): string {
  const view = currentView();
  if (!include.result || (result === undefined && !error)) return '';
  if (!error || !isErrorValue(result)) return ` ${error ? '' : '→ '}${view.text(result)}`;
  return ` ${view.text(typeNameOf(result))}: ${view.text(readProperty(result, 'message'))}`;
}

function duration(ms: number): string {
  return ms < 1000 ? `${ms.toFixed(ms < 10 ? 2 : 1)}ms` : `${(ms / 1000).toFixed(2)}s`;
}

/**
 * Draws nested calls as an indented tree with durations, for a person at a terminal.
 * To keep the nesting across `await`, call `enableContext()` from `callscribe/node`.
 */
export class TreeFormatter implements IClassLoggerFormatter {
  start(data: IClassLoggerFormatterStartData): string {
    const paint = paintFor('stdout');
    return (
      gutter(data, data.event === 'construct' ? '· ' : '┌ ', paint) +
      paint(BOLD, callName(data)) +
      (isSwitchedOn(data.include.args, 'start') ? argumentList(data) : '') +
      instance(data, 'start') +
      context(data, paint)
    );
  }

  end(data: IClassLoggerFormatterEndData): string {
    const { error, include, itemCount, durationMs, slow } = data;
    const paint = paintFor(error ? 'stderr' : 'stdout');
    const standsAlone = include.start === false;
    const args = standsAlone && isSwitchedOn(include.args, 'end') ? argumentList(data) : '';
    const text = callName(data) + args + instance(data, 'end') + outcome(data);
    const items = itemCount === undefined ? '' : `  ${itemCount} item${itemCount === 1 ? '' : 's'}`;
    const took = durationMs === undefined ? '' : `  ${duration(durationMs)}`;
    return (
      gutter(data, '└ ', paint) +
      (error ? paint(RED, `✗ ${text}`) : `${paint(GREEN, '✓')} ${text}`) +
      (slow ? paint(YELLOW, `${items}${took} slow`) : paint(DIM, items + took)) +
      context(data, paint)
    );
  }

  scopedMessage(data: IClassLoggerFormatterMessageData): string {
    const view = currentView();
    const paint = paintFor(data.level === 'error' ? 'stderr' : 'stdout');
    const colour = data.level === 'error' ? RED : data.level === 'warn' ? YELLOW : DIM;
    return (
      gutter(data, data.position ? '│ ' : '', paint) +
      `${paint(colour, data.level ?? 'info')} ${view.text(data.message)}` +
      (data.data === undefined ? '' : ` ${view.text(data.data)}`) +
      context(data, paint)
    );
  }
}
