import { perSettings } from '../../config/per-settings';
import { Call } from '../../report/call';
import { guard } from '../../report/guard';
import type { Site } from '../../report/site';
import { sharedState } from '../../shared-state';
import { classChain, sourceOf, type AnyFunction, type Key } from '../../reflect/reflection';
import { classHost } from '../host';
import { constructSite } from './construct-site';
import { Fields } from '../fields';
import { collectMarks, markedKeys } from '../metadata';
import { createStandIn, installWrappers } from './stand-in';

/** What `@LogClass` made of one class. */
export interface LoggedClass {
  readonly original: AnyFunction;
  readonly standIn: AnyFunction;
  readonly wrappedKeys: Set<Key>;
}

/** Keyed by the decorated class. */
export const loggedClasses = sharedState('classes', () => new WeakMap<object, LoggedClass>());

/** Keyed by whatever arrives as `new.target`: a class, or the stand-in passed in its place. */
const blueprints = sharedState('blueprints', () => new WeakMap<object, Blueprint>());

/** These two read `new.target` natively: for the top of the stack, and for the element's tag. */
const READS_NEW_TARGET = /\bnew\s*\.\s*target\b|^function (Error|HTMLElement)\(/;

/** How to construct one class that is decorated, or descends from one that is. */
export class Blueprint {
  /** The nearest decorated class. Its trap logs, and the traps above it only pass the call on. */
  readonly logged: LoggedClass | undefined;
  readonly fields: Fields;
  readonly #class: AnyFunction;
  readonly #newTarget: AnyFunction;
  /** The extra prototype of an undecorated subclass, if it can only be set afterwards. */
  readonly #latePrototype: object | undefined;
  readonly #currentSite: () => Site | undefined;

  static of(newTarget: AnyFunction): Blueprint {
    return blueprints.get(newTarget) ?? new Blueprint(newTarget);
  }

  constructor(newTarget: AnyFunction) {
    const chain = classChain(newTarget);
    const own = loggedClasses.get(newTarget);
    this.#class = newTarget;
    this.logged = chain.map((link) => loggedClasses.get(link)).find(Boolean);
    this.#currentSite = perSettings(() => constructSite(newTarget, this.logged!.original));
    collectMarks(newTarget);

    const standIn = own?.standIn ?? createStandIn(newTarget);
    const prototype: object = standIn.prototype;
    if (!own) Object.defineProperty(prototype, 'constructor', { value: newTarget });
    const host = classHost('instance', prototype, own?.original ?? newTarget);
    // For a decorated class, this finds what was marked or mixed in after its decoration.
    installWrappers(host, own?.wrappedKeys ?? new Set());
    const lateKeys = own ? [] : this.#subclassFieldKeys(chain, prototype);
    const needsStandIn = !!own || lateKeys.length > 0 || Reflect.ownKeys(prototype).length > 1;
    this.fields = new Fields(
      needsStandIn ? host : classHost('instance', newTarget.prototype, newTarget),
    );
    if (needsStandIn) this.fields.interceptAssignments(lateKeys);

    // With a Proxy as `new.target`, V8 gives every instance a hidden class of its own.
    const mustBeItself = chain.some((link) => READS_NEW_TARGET.test(sourceOf(link)));
    this.#newTarget = needsStandIn && !mustBeItself ? standIn : newTarget;
    this.#latePrototype = needsStandIn && mustBeItself && !own ? prototype : undefined;
    blueprints.set(newTarget, this).set(this.#newTarget, this);
  }

  construct(logged: LoggedClass, args: unknown[]): object {
    const site = logged === this.logged && !guard.isWriting ? this.#currentSite() : undefined;
    // A per-instance logger has no instance to go by until the constructor has run.
    const waits = typeof site?.destination === 'function';
    if (site && !waits) new Call(site, undefined, args, false).construct();
    const instance: object = Reflect.construct(logged.original, args, this.#newTarget);
    if (this.#latePrototype && Object.getPrototypeOf(instance) === this.#class.prototype) {
      Reflect.setPrototypeOf(instance, this.#latePrototype);
    }
    this.fields.wrapFinished(instance);
    if (waits) new Call(site, instance, args, false).construct();
    return instance;
  }

  /** The marked fields of undecorated subclasses, which are made after our trap has returned. */
  #subclassFieldKeys(chain: readonly AnyFunction[], prototype: object): Key[] {
    const end = chain.findIndex((link) => loggedClasses.has(link));
    return chain
      .slice(0, Math.max(end, 0))
      .flatMap((link) => markedKeys(link.prototype))
      .filter((key) => !(key in prototype));
  }
}

/** Standard decorators can wrap a field as it is defined, where the trap would come too late. */
export function wrapDefinedField(instance: object, key: Key): void {
  const { constructor } = instance;
  const fields = blueprints.get(constructor)?.fields;
  if (!loggedClasses.has(constructor) || fields?.isPassedAround(key)) fields?.wrap(instance, key);
}
