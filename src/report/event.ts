import type { CallInfo } from '../config/options';
import type { Destination } from '../destinations/destination';
import type { CallSpan, Frame, Scope, SpanIds } from './runtime';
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
  readonly span?: CallSpan;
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
