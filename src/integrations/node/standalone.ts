import { perSettings } from '../../config/per-settings';
import type { Layer } from '../../config/settings';
import { qualifiedName } from '../../format/call-name';
import { currentFrame } from '../../report/links';
import { runtime, type Frame } from '../../report/runtime';
import { createSite, destinationFor, type Site } from '../../report/site';
import type { EventSource } from '../../report/event';
import { NO_SIGNATURE } from '../../reflect/parameter-names';
import { currentScope } from './context';

/** A site for events that belong to no member. They follow the global config, unfiltered. */
export function globalSite(
  className: string,
  propertyName: string,
  layer?: Layer,
): () => Site | undefined {
  return perSettings(() =>
    createSite({
      className,
      propertyName,
      target: undefined,
      fn: undefined,
      layers: [{ filter: '', name: qualifiedName(className, propertyName), ...layer }],
      readParameters: () => ({ signature: NO_SIGNATURE }),
    }),
  );
}

export function activeFrame(): Frame | undefined {
  return currentFrame(currentScope());
}

/** The source of an event that is neither the start nor the end of a call. */
export function standaloneSource(site: Site, frame?: Frame): EventSource {
  return {
    site,
    destination: frame?.destination ?? destinationFor(site, undefined),
    instance: frame?.call?.instance,
    args: frame?.call?.args ?? [],
    frame,
    scope: currentScope(),
    spanIds: runtime.spans?.activeIds(),
  };
}
