import type { CallInfo } from '../config/options';
import type { Destination } from '../destinations/destination';
import type { EventData, LogEvent, WrittenLevel } from '../format/formatter-data';
import { CallView, views } from '../values/call-view';
import { mergeFields } from '../values/fields';
import { followArguments, hiddenArguments } from '../values/parameters';
import { isFunction, isObject, UNREADABLE } from '../values/reflection';
import { contain, containRejection, reportFailure } from './failures';
import { guard } from './guard';
import { linkIds, positionOf } from './links';
import { runtime, type Frame, type Scope, type SpanIds } from './runtime';
import type { Site } from './site';

/** The call that an event belongs to. */
export interface EventSource {
  readonly site: Site;
  readonly destination: Destination;
  readonly instance: unknown;
  readonly args: unknown[];
  readonly frame: Frame | undefined;
  readonly scope: Scope | undefined;
  readonly spanIds: SpanIds | undefined;
  fixedArguments?: string;
}

export interface Outcome {
  hasFailed: boolean;
  /** The result, or what was thrown. */
  value: unknown;
  durationMs: number | undefined;
  isSlow: boolean;
  itemCount: number | undefined;
  /** `runtime.errorCount` when the call began. */
  errorsBefore: number;
}

export function callInfo({ site, instance, args }: EventSource, outcome?: Outcome): CallInfo {
  const { className, propertyName } = site;
  const hasFailed = outcome?.hasFailed;
  return {
    className,
    propertyName,
    instance,
    args: [...args],
    result: hasFailed ? undefined : outcome?.value,
    error: hasFailed ? outcome.value : undefined,
    durationMs: outcome?.durationMs,
  };
}

function addFields(data: EventData, source: EventSource, outcome: Outcome | undefined): void {
  const { site, scope } = source;
  const { fields } = site.settings;
  const own = isFunction(fields)
    ? contain(site.settings, 'fields', undefined, () => fields(callInfo(source, outcome)))
    : fields;
  const merged = mergeFields(own, scope?.fields);
  // A text line has no ids of its own, so the trace id goes with its context.
  if (scope?.trace) merged.trace_id = data.ids!.trace_id;
  if (Object.keys(merged).length > 0) data.fields = merged;
}

function viewArguments(data: EventData, { site, args }: EventSource): CallView {
  const { settings } = site;
  const { mapArgs } = settings;
  const { policy, parameters } = site.view;
  let { view } = site;
  if (mapArgs && data.event !== 'message') {
    const mapped = contain(settings, 'mapArgs', UNREADABLE, () => mapArgs(...args), args);
    data.hasMappedValue = !Array.isArray(mapped);
    data.args = Array.isArray(mapped) ? mapped : [mapped];
    view = new CallView(policy, followArguments(args, data.args, parameters), true);
  }
  view.args = data.args;
  if (parameters.altersArguments) view.secrets = hiddenArguments(args, parameters);
  return view;
}

function addOutcome(data: EventData, view: CallView, site: Site, outcome: Outcome): void {
  const { settings, hidesResult } = site;
  const { mapResult, repeatErrors, include } = settings;
  const { hasFailed, value } = outcome;
  data.error = hasFailed;
  data.result = value;
  data.durationMs = outcome.durationMs;
  if (outcome.isSlow) data.slow = true;
  if (outcome.itemCount !== undefined) data.itemCount = outcome.itemCount;
  if (!hasFailed) {
    if (mapResult) data.result = contain(settings, 'mapResult', UNREADABLE, () => mapResult(value));
    if (hidesResult === 'none') return;
    const isSecret = (result: unknown): boolean =>
      hidesResult === 'all' ? result !== undefined : typeof result === 'string';
    view.secrets = [...(view.secrets ?? []), ...[value, data.result].filter(isSecret)];
  } else if (isObject(value) && include.result) {
    // Only a printing during this call counts: the same error thrown again later is news.
    const wasPrinted = (runtime.printedErrors.get(value) ?? 0) > outcome.errorsBefore;
    if (wasPrinted && !repeatErrors) view.briefError = value;
    else runtime.printedErrors.set(value, ++runtime.errorCount);
  }
}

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
    if (settings.fields || scope) addFields(data, source, outcome);
    const view = viewArguments(data, source);
    if (outcome) addOutcome(data, view, site, outcome);
    if (message) Object.assign(data, message);
    views.current = view;
    const returned = destination.write(data, event, level);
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
