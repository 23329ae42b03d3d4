import type { CallInfo } from '../config/options';
import type { EventData } from '../format/formatter-data';
import { Printer } from '../print/printer';
import { mergeFields } from '../reflect/fields';
import { isFunction, isObject, UNREADABLE } from '../reflect/reflection';
import { contain } from './failures';
import { runtime, type CallState } from './runtime';

export interface Outcome {
  hasFailed: boolean;
  /** The result, or what was thrown. */
  value: unknown;
  durationMs?: number;
  isSlow?: boolean;
  itemCount?: number;
  /** `runtime.errorCount` when the call began. */
  errorsBefore: number;
}

export function callInfo({ site, instance, args }: CallState, outcome?: Outcome): CallInfo {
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

/**
 * The call's printer, which starts from its callers' secrets. Those are only looked for now, so
 * that calls cost nothing as long as nothing inside them is written.
 */
export function printerOf(call: CallState): Printer {
  const { caller } = call;
  if (caller && !caller.printer) {
    // Outermost first, and with no recursion, since the chain may be very long.
    const callers: CallState[] = [];
    for (let link: CallState | undefined = caller; link && !link.printer; link = link.caller)
      callers.push(link);
    callers.reverse().forEach(addPrinter);
  }
  return addPrinter(call);
}

function addPrinter(call: CallState): Printer {
  const { site, args, caller } = call;
  return (call.printer = new Printer(
    site.setup.policy,
    site.parameters,
    args,
    site.names,
    caller?.printer!.findSecrets(),
  ));
}

export function addFields(data: EventData, call: CallState, outcome: Outcome | undefined): void {
  const { site, scope } = call;
  const { settings } = site.setup;
  const { fields } = settings;
  const own = isFunction(fields)
    ? contain(settings, 'fields', undefined, () => fields(callInfo(call, outcome)))
    : fields;
  const merged = mergeFields(own, scope?.fields);
  // A text line has no ids of its own, so the trace id goes with its context.
  if (scope?.trace) merged.trace_id = data.ids!.trace_id;
  if (Object.keys(merged).length > 0) data.fields = merged;
}

export function mapArguments(data: EventData, { site, args }: CallState): void {
  const { settings } = site.setup;
  const mapped = contain(settings, 'mapArgs', UNREADABLE, () => settings.mapArgs!(...args), args);
  data.hasMappedValue = !Array.isArray(mapped);
  data.args = Array.isArray(mapped) ? mapped : [mapped];
}

export function addOutcome(
  data: EventData,
  { site }: CallState,
  printer: Printer,
  outcome: Outcome,
): void {
  const { settings } = site.setup;
  const { mapResult, repeatErrors, include } = settings;
  const { hasFailed, value } = outcome;
  data.error = hasFailed;
  data.result = value;
  data.durationMs = outcome.durationMs;
  if (outcome.isSlow) data.slow = true;
  if (outcome.itemCount !== undefined) data.itemCount = outcome.itemCount;
  if (!hasFailed) {
    printer.judgeResult(value);
    if (mapResult) {
      data.result = contain(settings, 'mapResult', UNREADABLE, () => mapResult(value));
      printer.judgeResult(data.result);
    }
  } else if (isObject(value) && include.result) {
    // Only a printing during this call counts: the same error thrown again later is news.
    const wasPrinted = (runtime.printedErrors.get(value) ?? 0) > outcome.errorsBefore;
    if (wasPrinted && !repeatErrors) printer.leaves.briefError = value;
    else runtime.printedErrors.set(value, ++runtime.errorCount);
  }
}
