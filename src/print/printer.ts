import type { KnownSecrets } from '../redact/known-secrets';
import { pickPaths, type PathRules } from '../redact/paths';
import { setField } from '../reflect/fields';
import { readPassively } from '../reflect/passive';
import { hasProperties, isObject, UNREADABLE, type UserValue } from '../reflect/reflection';
import { sharedState } from '../shared-state';
import { dataWriter } from './data-writer';
import { quotedIfEscaped } from './escape';
import { Leaves } from './leaves';
import { cutMarker } from './limits';
import {
  followArguments,
  isHiddenArgument,
  isHiddenResult,
  NO_PARAMETERS,
  ruleAt,
  type Parameters,
} from './parameters';
import { createPolicy, type Policy } from './policy';
import { shareTotal } from './share';
import { textWriter } from './text-writer';
import { BARE, Walker, type PrintHooks } from './walker';
import type { Writer } from './writer';

const NONE: readonly unknown[] = [];

/** Hidden arguments that are distinctive enough to recognise if they turn up elsewhere. */
function isDistinctive(value: unknown): boolean {
  return typeof value === 'number' ? value > 99 : !!value && value !== true;
}

/** Prints the values of one call, as text or data. It learns the call's secrets on the way. */
export class Printer {
  readonly leaves: Leaves;
  /** Characters of data printed so far. */
  size = 0;
  isConstruction = false;
  /** The arguments that the formatter was given, and the rules for them. */
  #shown = NONE;
  #shownParameters: Parameters;
  #masked = NONE;
  #isMaskOfShown = false;
  /** Hidden arguments and results, to be hidden again wherever they turn up whole. */
  #hidden: unknown[] | undefined = undefined;
  #hasLearnt = false;
  /** The text of arguments that cannot change, kept from the start line for the end line. */
  #fixedText: string | undefined = undefined;
  /** The walk that a formatter's hook is part of. */
  #walker: Walker<UserValue> | undefined = undefined;

  constructor(
    readonly policy: Policy,
    readonly parameters: Parameters,
    readonly args: readonly unknown[],
    /** The call's printed names, which formatters would otherwise escape at each line. */
    readonly names?: unknown,
    inherited?: KnownSecrets,
  ) {
    this.leaves = new Leaves(policy, inherited);
    this.#shownParameters = parameters;
  }

  /** Begins an event. `shown` is a copy of the arguments, or what `mapArgs` made of them. */
  begin(shown: readonly unknown[], isMapped: boolean): void {
    const { args, parameters, policy } = this;
    this.#shown = shown;
    this.#shownParameters = isMapped
      ? followArguments(args, shown, parameters, policy.redactor)
      : parameters;
    this.#hidden = this.leaves.briefError = undefined;
    this.size = 0;
    if (!parameters.altersArguments) return;
    for (const value of this.#hiddenArguments())
      if (isDistinctive(value)) (this.#hidden ??= []).push(value);
  }

  /** Hides a result, or what `mapResult` made of it, if the call's names give it away. */
  judgeResult(result: unknown): void {
    if (isHiddenResult(result, this.args, this.parameters, this.policy.redactor))
      (this.#hidden ??= []).push(result);
  }

  /**
   * All that the arguments of this call and its callers hide. If no line has shown the arguments,
   * they are searched now, and none of their own code runs.
   */
  secrets(): KnownSecrets {
    const { leaves, args, parameters } = this;
    if (!this.#hasLearnt && args.length > 0) {
      const policy = { ...this.policy, serialize: undefined, isPassive: true, read: readPassively };
      const search = new Printer(policy, parameters, args, undefined, leaves.secrets);
      search.#hasLearnt = this.#hasLearnt = true;
      search.#printArguments(dataWriter, search.#mask(args, false));
      leaves.secrets = search.leaves.secrets;
    }
    return leaves.secrets;
  }

  /** The list to print in place of `args`. {@link text} knows it by identity. */
  mask(args: readonly unknown[]): readonly unknown[] {
    this.#isMaskOfShown = args === this.#shown;
    return (this.#masked = this.#mask(args, true));
  }

  maskResult(result: unknown): unknown {
    return this.#hidden?.includes(result) ? this.policy.redactor.censor : result;
  }

  text(value: unknown, hooks?: PrintHooks): string {
    if (value === this.#masked || value === this.#shown)
      return this.argumentsText(value as unknown[], hooks);
    // A subclass may print an argument on its own, or in a list of its own making.
    const index = isObject(value) ? this.#shown.indexOf(value) : -1;
    const paths = index < 0 ? undefined : ruleAt(this.#shownParameters, index).paths;
    const walker = this.#walker;
    return walker
      ? walker.value(value, BARE, paths ?? walker.hookPaths)
      : this.#print(textWriter, value, paths, hooks);
  }

  /** The call's own instance, which shows its properties even if it is machinery. */
  instanceText(instance: unknown, hooks?: PrintHooks): string {
    return this.#print(textWriter, instance, undefined, hooks, instance);
  }

  /** What a formatter's own step prints for an instance or error, with no second turn in that step. */
  objectText(object: object, hooks?: PrintHooks): string {
    const walker = this.#walker;
    if (walker) return walker.instance(object, walker.hookPlace, walker.hookPaths);
    return this.#print(textWriter, object, undefined, hooks, undefined, true);
  }

  argumentsText(args: readonly unknown[], hooks?: PrintHooks): string {
    const masked = args === this.#masked ? args : this.mask(args);
    const isReal = this.#isMaskOfShown && !hooks && this.#shownParameters === this.parameters;
    if (isReal && this.#fixedText) return this.#fixedText;
    let draft = '';
    for (const text of this.#showArguments(textWriter, masked, hooks))
      draft = textWriter.item(draft, text, true);
    draft = textWriter.endList(draft);
    if (isReal && !args.some(hasProperties)) this.#fixedText = draft;
    return draft;
  }

  /** Plain JSON data that shares nothing with the value. */
  data(value: unknown, isInstance?: boolean): unknown {
    return value === undefined
      ? value
      : this.#print(dataWriter, value, undefined, undefined, isInstance && value);
  }

  /** The arguments as plain JSON data, keyed by parameter name. */
  namedArguments(args: readonly unknown[]): Record<string, unknown> {
    const values = this.#showArguments(dataWriter, this.mask(args));
    const parameters = this.#shownParameters;
    const named: Record<string, unknown> = {};
    for (let index = 0; index < values.length || index === parameters.restIndex; index++) {
      const name = ruleAt(parameters, index).name ?? `arg${index}`;
      if (index === parameters.restIndex) {
        setField(named, name, values.slice(index));
        break;
      }
      if (values[index] !== null || args[index] !== undefined) named[name] = values[index];
    }
    return named;
  }

  #hiddenArguments(): unknown[] {
    const { args, parameters, policy } = this;
    return args.filter((_, index) => isHiddenArgument(args, index, parameters, policy.redactor));
  }

  #mask(args: readonly unknown[], picks: boolean): readonly unknown[] {
    const parameters = this.#shownParameters;
    if (!parameters.altersArguments) return args;
    const { redactor, limits, read } = this.policy;
    return args.map((value, index) => {
      const { pick } = ruleAt(parameters, index);
      try {
        if (isHiddenArgument(args, index, parameters, redactor)) return redactor.censor;
        return pick && picks ? pickPaths(value, pick, limits.items, read) : value;
      } catch {
        return UNREADABLE;
      }
    });
  }

  #newWalker<Out>(writer: Writer<Out>, hooks: PrintHooks | undefined): Walker<Out> {
    const walker = new Walker(this.leaves, writer);
    walker.hooks = hooks;
    walker.hidden = this.#hidden;
    return walker;
  }

  #print<Out>(
    writer: Writer<Out>,
    value: unknown,
    own: PathRules,
    hooks?: PrintHooks,
    subject?: unknown,
    isInStep?: boolean,
  ): Out {
    const { leaves, policy } = this;
    this.secrets();
    const walker = this.#newWalker(writer, hooks);
    const paths = own ?? policy.redactor.paths;
    const outer = this.#walker;
    walker.subject = subject;
    leaves.room = policy.limits.total;
    if (hooks) this.#walker = walker;
    try {
      return isInStep ? walker.instance(value, BARE, paths) : walker.value(value, BARE, paths)!;
    } finally {
      this.#walker = outer;
      this.size += policy.limits.total - leaves.room;
    }
  }

  #showArguments<Out>(writer: Writer<Out>, masked: readonly unknown[], hooks?: PrintHooks): Out[] {
    const isReal = this.#isMaskOfShown && this.#shownParameters === this.parameters;
    // Only a walk of all the real arguments can learn all their secrets.
    if (!isReal || hooks || this.parameters.trims) this.secrets();
    this.#hasLearnt = true;
    const { leaves } = this;
    const { cuts, secrets } = leaves;
    let printed = this.#printArguments(writer, masked, hooks, isReal);
    if (leaves.secrets !== secrets) {
      // A secret may have been printed before the place that gave it away was reached.
      const text = JSON.stringify(printed);
      const mayShow = (secret: string): boolean =>
        text.includes(secret) || !!quotedIfEscaped(secret);
      if (leaves.cuts !== cuts || leaves.secrets!.some(mayShow))
        printed = this.#printArguments(writer, masked, hooks, isReal);
    }
    const unseen = masked.length - printed.length;
    if (unseen > 0) printed.push(leaves.marker(writer, cutMarker(unseen, 'item'), true));
    return printed;
  }

  /** The list shares one `total`, but is no level of nesting. */
  #printArguments<Out>(
    writer: Writer<Out>,
    masked: readonly unknown[],
    hooks?: PrintHooks,
    isReal?: boolean,
  ): Out[] {
    const { leaves, policy } = this;
    const parameters = this.#shownParameters;
    const walker = this.#newWalker(writer, hooks);
    const outer = this.#walker;
    walker.namesDependencies = this.isConstruction;
    // Among the real arguments, hiding an equal one too would give away that they are equal.
    if (isReal) walker.hidden = undefined;
    if (hooks) this.#walker = walker;
    leaves.isLearning = true;
    try {
      if (this.parameters.altersArguments)
        for (const value of this.#hiddenArguments()) leaves.learnFrom(value);
      return shareTotal(leaves, masked, (index) => {
        const { room } = leaves;
        const out = walker.element(
          masked[index],
          ruleAt(parameters, index).paths ?? policy.redactor.paths,
        );
        this.size += room - leaves.room;
        return out;
      });
    } finally {
      leaves.isLearning = false;
      this.#walker = outer;
    }
  }
}

/** Shared, because a formatter may come from another copy of the library than the call. */
export const ambient = sharedState('printer', () => ({
  printer: undefined as Printer | undefined,
}));

export const defaultPolicy = createPolicy();

/** For values that belong to no call. */
export function defaultPrinter(): Printer {
  return new Printer(defaultPolicy, NO_PARAMETERS, NONE);
}

/** A formatter's released signatures have no room for the call's printer, so it is ambient. */
export function currentPrinter(): Printer {
  return ambient.printer ?? defaultPrinter();
}
