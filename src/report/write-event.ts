import { fail } from '../config/read-options';
import type { Settings } from '../config/settings';
import type { Destination } from '../destinations/destination';
import {
  isBelow,
  type EventData,
  type LogEvent,
  type LogLevel,
  type WrittenLevel,
} from '../format/formatter-data';
import { ambient } from '../print/ambient';
import type { UserValue } from '../reflect/reflection';
import { timeUs } from './clock';
import { addFields, addOutcome, mapArguments, printerOf, type Outcome } from './event-values';
import { containRejection, reportFailure } from './failures';
import { guard } from './guard';
import { HeldEvents, type HeldEvent } from './held-events';
import { linkIds } from './ids';
import { runtime, type CallSpan, type CallState } from './runtime';
import { hasStackRoom, stack } from './stack-room';

export interface Message {
  message: string;
  data: unknown;
}

/** What a record's own keys take, beside its values. */
const RECORD_SIZE = 150;

/** Whether an event at this level would be written. It is asked before any value is read. */
export function accepts({ site, destination }: CallState, level: LogLevel): level is WrittenLevel {
  const { setup } = site;
  if (level === 'silent' || (level !== setup.level && isBelow(level, setup.minLevel))) return false;
  const { isWriting } = guard;
  guard.isWriting = true;
  try {
    return destination.accepts(level);
  } catch (error) {
    stack.credit = 0;
    reportFailure(setup.settings, 'logger', error);
    return false;
  } finally {
    guard.isWriting = isWriting;
  }
}

/** Makes the line or record. */
function prepare(
  call: CallState,
  event: LogEvent,
  level: WrittenLevel,
  isHeld: boolean,
  outcome?: Outcome,
  message?: Message,
): unknown {
  const { site, position, scope } = call;
  const { settings, isObserved } = site.setup;
  const data: EventData = {
    // A copy, so that a formatter cannot change what the method receives.
    args: isObserved ? call.args.slice() : call.args,
    className: site.className,
    propertyName: site.propertyName,
    classInstance: call.instance,
    include: settings.include,
    event,
    level,
    name: site.name,
    position:
      isObserved && position
        ? { root: position.root, index: position.index, depth: position.depth }
        : undefined,
    ids: linkIds(call),
    timeUs: isObserved && (isHeld || runtime.idPrefix !== undefined) ? timeUs() : undefined,
  };
  if (settings.fields || scope?.fields || scope?.trace) addFields(data, call, outcome);
  const isMapped = !!settings.mapArgs && !message;
  if (isMapped) mapArguments(data, call);
  const printer = call.printer ?? printerOf(call);
  printer.begin(data.args, isMapped);
  if (event === 'construct') printer.isConstruction = true;
  if (outcome) addOutcome(data, call, printer, outcome);
  if (message) Object.assign(data, message);
  ambient.printer = printer;
  return call.destination.prepare(data, event, printer);
}

function deliver(
  settings: Settings,
  destination: Destination,
  span: CallSpan | undefined,
  entry: unknown,
  event: LogEvent,
  level: WrittenLevel,
): void {
  // A logger's OpenTelemetry instrumentation stamps a line with the active span.
  const returned = span
    ? span.enter(destination.write, destination, entry, event, level)
    : destination.write(entry, event, level);
  if (returned) containRejection(settings, destination.optionFor(event, level), returned);
}

/** The event, ready for whenever it is written. It keeps none of the call's values. */
function heldEvent(
  call: CallState,
  entry: UserValue,
  event: LogEvent,
  level: WrittenLevel,
): HeldEvent {
  const { destination, span = call.caller?.span } = call;
  const { settings } = call.site.setup;
  const isLine = typeof entry === 'string';
  return {
    size: isLine ? entry.length : call.printer!.printedSize + RECORD_SIZE,
    isRunning: event === 'start',
    write(dropped) {
      try {
        if (dropped > 0) {
          if (!isLine) entry.dropped = dropped;
          else if (entry.startsWith('{"event":'))
            entry = `${entry.slice(0, -1)},"dropped":${dropped}}`;
          else
            deliver(
              settings,
              destination,
              span,
              `${dropped} earlier event${dropped > 1 ? 's' : ''} of this request dropped.`,
              'message',
              'warn',
            );
        }
        deliver(settings, destination, span, entry, event, level);
      } catch (error) {
        reportFailure(settings, destination.optionFor(event, level), error);
      }
    },
  };
}

/**
 * Writes or holds one event, whose level {@link accepts} has passed. Nothing that goes wrong in
 * here reaches the caller.
 * @returns The event, if it is held.
 */
export function writeEvent(
  call: CallState,
  event: LogEvent,
  level: WrittenLevel,
  mayHold: boolean,
  outcome?: Outcome,
  message?: Message,
): HeldEvent | undefined {
  const { destination, request } = call;
  const { settings, isOnConsole } = call.site.setup;
  const { isWriting } = guard;
  const outerPrinter = ambient.printer;
  guard.isWriting = true;
  try {
    if (!hasStackRoom(isOnConsole ? Infinity : call.nesting)) return undefined;
    const isHeld = mayHold && isBelow(level, message ? 'info' : 'warn');
    const entry = settings.untracked
      ? prepareUntracked(settings, call, event, level, isHeld, outcome, message)
      : prepare(call, event, level, isHeld, outcome, message);
    if (isHeld) {
      const held = heldEvent(call, entry, event, level);
      containRejection(settings, 'formatter', entry);
      (request!.held ??= new HeldEvents()).add(held, settings.hold as object);
      return held;
    }
    if (request?.held && !isBelow(level, 'warn'))
      request.held.release(heldEvent(call, entry, event, level));
    else deliver(settings, destination, call.span, entry, event, level);
  } catch (error) {
    stack.credit = 0;
    reportFailure(settings, destination.optionFor(event, level), error);
  } finally {
    guard.isWriting = isWriting;
    ambient.printer = outerPrinter;
  }
  return undefined;
}

/** Apart from `writeEvent`, where a closure would cost every call. */
function prepareUntracked({ untracked }: Settings, ...args: Parameters<typeof prepare>): unknown {
  let entry: unknown;
  containRejection(
    args[0].site.setup.settings,
    'untracked',
    untracked!(() => void (entry = prepare(...args))),
  );
  return entry ?? fail('"untracked" must call the function that it is given');
}
