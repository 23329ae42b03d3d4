import { globalConfig } from '../config/global';
import type { Layer, Settings } from '../config/settings';
import { createSite, type Site, type Subject } from '../report/site';
import { declaredSignature } from '../reflect/class-source';
import { functionSignature, passesArgumentsOn, type Signature } from '../reflect/parameter-names';
import {
  classOf,
  isFunction,
  nameOf,
  prototypeChain,
  type AnyFunction,
  type Key,
  type UserValue,
} from '../reflect/reflection';
import { originalOf } from './imitate';
import { classLayers, type Mark } from './metadata';
import { isExcluded, selectionOf } from './selection';

/** The class part of a call's subject. */
export interface Owner {
  className: string;
  target: unknown;
  layers: readonly Layer[];
}

/** Where a member lives, which decides how the class of a call is found. */
export type Home =
  /** `prototype` stands in when `this` is foreign. A standard `@LogMethod` does not know it. */
  | { kind: 'instance' | 'static'; prototype?: object }
  /** A logged object or function, which has one owner whatever `this` is. */
  | { kind: 'object' | 'function'; owner: Owner };

export function ownerOf(prototype: object | null): Owner {
  const target = classOf(prototype);
  return { className: nameOf(target), target, layers: classLayers(prototype) };
}

/** A logged member. It keeps the site of each class that it is called on. */
export class Member {
  readonly hasInstance: boolean;
  #sites = new WeakMap<object, Site | undefined>();
  #settings: Settings | undefined;
  #signature: Signature | undefined;
  #lastClass: unknown;
  #lastSite: Site | undefined;

  /** `marks` come nearest first. `source` is the method as written, where a decorator saw it. */
  constructor(
    readonly key: Key,
    readonly home: Home,
    readonly marks: readonly Mark[],
    readonly source?: AnyFunction,
    readonly isAccessor = false,
  ) {
    this.hasInstance = home.kind === 'instance' || home.kind === 'object';
  }

  /** Undefined when the call needs no logging. This runs at every call, and allocates nothing. */
  siteFor(receiver: unknown, wrapper: AnyFunction): Site | undefined {
    try {
      const calledOn = this.#classOfCall(receiver);
      if (calledOn !== this.#lastClass || this.#settings !== globalConfig.settings) {
        this.#lastSite = this.#findSite(calledOn, wrapper);
        this.#lastClass = calledOn;
      }
      return this.#lastSite;
    } catch {
      // The receiver is a Proxy that refuses to be read.
      return undefined;
    }
  }

  /** `this` stands for "none". Reading `constructor` is much faster than `getPrototypeOf`. */
  #classOfCall(receiver: UserValue): object {
    const { kind } = this.home;
    const owner = kind === 'instance' ? receiver?.constructor : kind === 'static' && receiver;
    return isFunction(owner) ? owner : this;
  }

  #findSite(calledOn: object, wrapper: AnyFunction): Site | undefined {
    if (this.#settings !== globalConfig.settings) {
      this.#settings = globalConfig.settings;
      this.#sites = new WeakMap();
    }
    if (!this.#sites.has(calledOn)) {
      const owner = this.#ownerOfCall(calledOn);
      // A subclass can exclude a member whose wrapper it inherits.
      const isLeftOut = isExcluded(selectionOf(owner.layers), this.key);
      this.#sites.set(calledOn, isLeftOut ? undefined : createSite(this.#subject(owner, wrapper)));
    }
    return this.#sites.get(calledOn);
  }

  #ownerOfCall(calledOn: object): Owner {
    const { home } = this;
    if ('owner' in home) return home.owner;
    const prototype: object | undefined = isFunction(calledOn) ? calledOn.prototype : undefined;
    const isOwn =
      prototype && (!home.prototype || prototypeChain(prototype).includes(home.prototype));
    return ownerOf(isOwn ? prototype : (home.prototype ?? null));
  }

  #subject(owner: Owner, wrapper: AnyFunction): Subject {
    const { marks } = this;
    const outermostFirst = [...marks].reverse();
    const declared: NonNullable<Mark['parameters']>[number][] = [];
    for (const { parameters } of outermostFirst) Object.assign(declared, parameters);
    return {
      ...owner,
      propertyName: this.key,
      fn: wrapper,
      layers: [...owner.layers, ...outermostFirst.flatMap(({ layer }) => layer ?? [])],
      isAccessor: this.isAccessor,
      readParameters: () => ({
        signature: (this.#signature ??= this.#readSignature(owner, wrapper)),
        declared,
      }),
    };
  }

  /** Behind `(...args)` is usually a method with real names: replaced, or else overridden. */
  #readSignature({ target }: Owner, wrapper: AnyFunction): Signature {
    const { home, key } = this;
    const fn = originalOf(this.source ?? wrapper);
    const own = functionSignature(fn);
    const prototype =
      home.kind === 'object'
        ? Object.getPrototypeOf(target)
        : 'prototype' in home && home.prototype;
    const declaring = prototype ? classOf(prototype) : target;
    if (!isFunction(declaring) || typeof key !== 'string' || !passesArgumentsOn(fn, own))
      return own;
    const declared = declaredSignature(declaring, key, home.kind === 'static');
    return declared.names.length > 0 ? declared : own;
  }
}
