import { sharedState } from '../shared-state';
import type { IClassLoggerConfig, IClassLoggerConfigComplete } from './options';
import { readOptions } from './read-options';
import { CONFIG_RULES } from './rules';
import { applyLayer, DEFAULTS, sampleOf } from './settings';
import { forgetWarnings } from './warn-once';

/** Every change makes a new `settings` object, which is how caches know that they are stale. */
export const globalConfig = sharedState('config', () => ({ settings: DEFAULTS }));

/**
 * Merges options into the global config. It reaches classes and instances that already exist.
 * @throws TypeError for a wrong value, and then changes nothing.
 */
export function setConfig(config: IClassLoggerConfig): void {
  globalConfig.settings = applyLayer(globalConfig.settings, readOptions(config, CONFIG_RULES));
}

/** Returns a copy of the global config. */
export function getConfig(): IClassLoggerConfigComplete {
  const { redact, redaction, ...rest } = globalConfig.settings;
  const isCustom = redact && Object.keys(redaction).length > 0;
  const config = {
    ...rest,
    sample: sampleOf(globalConfig.settings),
    redact: isCustom ? redaction : redact,
  };
  return readOptions(config, CONFIG_RULES) as IClassLoggerConfigComplete;
}

/** Restores the default global config. */
export function resetConfig(): void {
  globalConfig.settings = { ...DEFAULTS };
  forgetWarnings();
}
