import type { EventData, LogEvent, WrittenLevel } from '../format/formatter-data';
import { views } from '../print/call-view';
import type { EventSource, Outcome } from './event';
import { addFields, addOutcome, viewArguments } from './event-values';
import { containRejection, reportFailure } from './failures';
import { guard } from './guard';
import { linkIds, positionOf } from './links';

/** Writes one line or record. Nothing that goes wrong in here reaches the caller. */
export function writeEvent(
  source: EventSource,
  event: LogEvent,
  level: WrittenLevel,
  outcome?: Outcome,
  message?: { message: string; data: unknown },
): void {
  const { site, destination, frame, scope } = source;
  const { settings } = site;
  const { isWriting } = guard;
  const outerView = views.current;
  guard.isWriting = true;
  try {
    if (!destination.accepts(level)) return;
    const data: EventData = {
      // A copy, so that a formatter cannot change what the method receives.
      args: site.isObserved ? source.args.slice() : source.args,
      className: site.className,
      propertyName: site.propertyName,
      classInstance: source.instance,
      include: settings.include,
      event,
      level,
      name: site.name,
      position: site.isObserved && frame ? positionOf(frame) : undefined,
      ids: linkIds(frame, scope, source.spanIds),
      fixedArguments: source.fixedArguments,
    };
    if (settings.fields || scope?.fields || scope?.trace) addFields(data, source, outcome);
    const view = viewArguments(data, source);
    if (outcome) addOutcome(data, view, site, outcome);
    if (message) Object.assign(data, message);
    views.current = view;
    const write = (): unknown => destination.write(data, event, level);
    // A logger's OpenTelemetry instrumentation stamps a line with the active span.
    const returned = source.span ? source.span.run(write) : write();
    if (!settings.mapArgs) source.fixedArguments = data.fixedArguments;
    if (returned) containRejection(settings, destination.optionFor(event, level), returned);
  } catch (error) {
    reportFailure(settings, destination.optionFor(event, level), error);
  } finally {
    guard.isWriting = isWriting;
    views.current = outerView;
    site.view.clear();
  }
}
