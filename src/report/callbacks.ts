import type { CallInfo } from '../config/options';
import { fail } from '../config/read-options';
import { isLevel } from '../config/rules';
import type { Settings } from '../config/settings';
import type { LogLevel } from '../format/formatter-data';
import { contain } from './failures';
import type { CallState, Outcome } from './runtime';

type Hook = 'onStart' | 'onSuccess' | 'onError' | 'onEnd';

export function callInfo({ site, receiver, args }: CallState, outcome?: Outcome): CallInfo {
  const { className, propertyName } = site;
  const hasFailed = outcome?.hasFailed;
  return {
    className,
    propertyName,
    instance: receiver,
    args: [...args],
    result: hasFailed ? undefined : outcome?.value,
    error: hasFailed ? outcome.value : undefined,
    durationMs: outcome?.durationMs,
  };
}

export function runHook(call: CallState, name: Hook, outcome?: Outcome): void {
  const { settings } = call.site.setup;
  const hook = settings[name];
  if (hook) contain(settings, name, undefined, () => hook(callInfo(call, outcome)));
}

export function errorLevelOf(settings: Settings, error: unknown): LogLevel {
  const { errorLevel } = settings;
  if (typeof errorLevel !== 'function') return errorLevel;
  const level: unknown = contain(settings, 'errorLevel', 'error', () => errorLevel(error));
  return isLevel(level)
    ? level
    : contain(settings, 'errorLevel', 'error', () => fail('it must return a level'));
}
