import { isFunction, type AnyFunction } from '../reflect/reflection';
import type { Host } from './find-member';
import { classLayers } from './metadata';
import { selectionOf } from './selection';

/**
 * The instance or static side of a class. `prototype` is what its instances get, and `own` is the
 * class as its author wrote it.
 */
export function classHost(kind: 'instance' | 'static', prototype: object, own: AnyFunction): Host {
  const selection = selectionOf(classLayers(prototype));
  const statics = kind === 'static';
  const start: object = statics ? own : prototype;
  return {
    home: { kind, prototype },
    start,
    scopeOf(holder) {
      const isOwn = holder === start || holder === own.prototype;
      if (isOwn || selection.inherited) return { selection, traits: { statics } };
      // An ancestor that has class config, its own or inherited, chooses among its own members.
      const layers = classLayers(isFunction(holder) ? holder.prototype : holder);
      const theirs = { ...selectionOf(layers), exclude: selection.exclude };
      return { selection: theirs, traits: { statics } };
    },
  };
}
