import type { EventData } from '../format/formatter-data';
import { CallView } from '../print/call-view';
import { mergeFields } from '../reflect/fields';
import { followArguments, hiddenArguments } from '../print/parameters';
import { isFunction, isObject, UNREADABLE } from '../reflect/reflection';
import { callInfo, type EventSource, type Outcome } from './event';
import { contain } from './failures';
import { runtime } from './runtime';
import type { Site } from './site';

export function addFields(
  data: EventData,
  source: EventSource,
  outcome: Outcome | undefined,
): void {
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

function mapArguments(data: EventData, { site, args }: EventSource): CallView {
  const { settings, view } = site;
  const mapped = contain(settings, 'mapArgs', UNREADABLE, () => settings.mapArgs!(...args), args);
  data.hasMappedValue = !Array.isArray(mapped);
  data.args = Array.isArray(mapped) ? mapped : [mapped];
  return new CallView(view.policy, followArguments(args, data.args, view.parameters), true);
}

/** Settles which arguments the event shows, and returns the view that prints them. */
export function viewArguments(data: EventData, source: EventSource): CallView {
  const { site } = source;
  const { parameters } = site.view;
  const isMapped = site.settings.mapArgs && data.event !== 'message';
  const view = isMapped ? mapArguments(data, source) : site.view;
  view.args = data.args;
  if (parameters.altersArguments) view.secrets = hiddenArguments(source.args, parameters);
  return view;
}

function adjustResult(data: EventData, view: CallView, { settings, hidesResult }: Site): void {
  const { mapResult } = settings;
  const { result } = data;
  if (mapResult) data.result = contain(settings, 'mapResult', UNREADABLE, () => mapResult(result));
  if (hidesResult === 'none') return;
  const isSecret = (value: unknown): boolean =>
    hidesResult === 'all' ? value !== undefined : typeof value === 'string';
  view.secrets = [...(view.secrets ?? []), ...[result, data.result].filter(isSecret)];
}

export function addOutcome(data: EventData, view: CallView, site: Site, outcome: Outcome): void {
  const { mapResult, repeatErrors, include } = site.settings;
  const { hasFailed, value } = outcome;
  data.error = hasFailed;
  data.result = value;
  data.durationMs = outcome.durationMs;
  if (outcome.isSlow) data.slow = true;
  if (outcome.itemCount !== undefined) data.itemCount = outcome.itemCount;
  if (!hasFailed) {
    if (mapResult || site.hidesResult !== 'none') adjustResult(data, view, site);
  } else if (isObject(value) && include.result) {
    // Only a printing during this call counts: the same error thrown again later is news.
    const wasPrinted = (runtime.printedErrors.get(value) ?? 0) > outcome.errorsBefore;
    if (wasPrinted && !repeatErrors) view.briefError = value;
    else runtime.printedErrors.set(value, ++runtime.errorCount);
  }
}
