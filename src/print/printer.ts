import type { KnownSecrets } from '../redact/known-secrets';
import type { PathRules } from '../redact/paths';
import { readPassively } from '../reflect/passive';
import { isObject, type UserValue } from '../reflect/reflection';
import { printArguments } from './argument-list';
import { hiddenArguments, maskArguments, mayHoldSecret, nameArguments } from './arguments';
import { dataWriter } from './data-writer';
import { Leaves } from './leaves';
import { followArguments, isHiddenResult, ruleAt, type Parameters } from './parameters';
import type { Policy } from './policy';
import { textWriter } from './text-writer';
import { BARE } from './walk';
import { Walker, type ChooseShow, type PrintHooks } from './walker';
import type { Writer } from './writer';

const NONE: readonly unknown[] = [];

/** Hidden arguments that are distinctive enough to recognise if they turn up elsewhere. */
function isDistinctive(value: unknown): boolean {
  return typeof value === 'number' ? value > 99 : !!value && value !== true;
}

/** Prints the values of one call, as text or data. It learns the call's secrets on the way. */
export class Printer {
  readonly leaves: Leaves;
  /** Characters printed for this event. */
  printedSize = 0;
  isConstruction?: boolean;
  /** Asked for by `include.classInstance`, so it shows its properties even if it is machinery. */
  subject?: unknown;
  /** The arguments that the formatter was given, and the rules for them. */
  private shown: readonly unknown[];
  private shownParameters: Parameters;
  private masked: readonly unknown[];
  /** What `masked` stands for is the call's own arguments, all of them. */
  private isReal = false;
  /** Hidden arguments and results, to be hidden again wherever they turn up whole. */
  private hidden: unknown[] | undefined = undefined;
  private hasLearnt = false;
  /** The walk that a formatter's hook is part of. */
  private hookWalker: Walker<UserValue> | undefined = undefined;

  constructor(
    readonly policy: Policy,
    private readonly parameters: Parameters,
    private readonly args: readonly unknown[],
    /** The call's printed names, which formatters would otherwise escape at each line. */
    readonly names?: unknown,
    inherited?: KnownSecrets,
  ) {
    this.leaves = new Leaves(policy, inherited);
    this.shownParameters = parameters;
    this.shown = this.masked = NONE;
  }

  /** Begins an event. `shown` is a copy of the arguments, or what `mapArgs` made of them. */
  begin(shown: readonly unknown[], isMapped: boolean): void {
    const { args, parameters, policy } = this;
    this.shown = shown;
    this.shownParameters = isMapped
      ? followArguments(args, shown, parameters, policy.redactor)
      : parameters;
    this.hidden = this.hookWalker = this.leaves.briefError = undefined;
    this.leaves.isLearning = false;
    this.printedSize = 0;
    if (parameters.altersArguments) {
      const hidden = hiddenArguments(args, parameters, policy).filter(isDistinctive);
      if (hidden.length > 0) this.hidden = hidden;
    }
  }

  /** Hides a result, or what `mapResult` made of it, if the call's names give it away. */
  judgeResult(result: unknown): void {
    if (isHiddenResult(result, this.args, this.parameters, this.policy.redactor)) {
      (this.hidden ??= []).push(result);
    }
  }

  /**
   * All that the arguments of this call and its callers hide. If no line has shown the arguments,
   * they are searched now, and none of their own code runs.
   */
  findSecrets(): KnownSecrets {
    const { leaves, args, parameters } = this;
    if (!this.hasLearnt && args.some(mayHoldSecret)) {
      const policy = { ...this.policy, serialize: undefined, isPassive: true, read: readPassively };
      const search = new Walker(new Leaves(policy, leaves.secrets), dataWriter, undefined);
      printArguments(search, maskArguments(args, parameters, policy, false), parameters, args);
      leaves.secrets = search.leaves.secrets;
    }
    this.hasLearnt = true;
    return leaves.secrets;
  }

  /** The list to print in place of `args`. {@link printText} knows it by identity. */
  mask(args: readonly unknown[]): readonly unknown[] {
    const parameters = this.shownParameters;
    this.isReal = args === this.shown && parameters === this.parameters;
    return (this.masked = parameters.altersArguments
      ? maskArguments(args, parameters, this.policy, true)
      : args);
  }

  maskResult(result: unknown): unknown {
    return this.hidden?.includes(result) ? this.policy.redactor.censor : result;
  }

  printText(value: unknown, hooks?: PrintHooks): string {
    const { hookWalker, shown } = this;
    let paths: PathRules;
    if (isObject(value)) {
      if (value === this.masked || value === shown) return this.argumentsText(value as [], hooks);
      // A subclass may print an argument on its own, or in a list of its own making.
      const index = shown.indexOf(value);
      if (index >= 0) paths = ruleAt(this.shownParameters, index).paths;
    }
    return hookWalker
      ? hookWalker.visit(value, BARE, paths ?? hookWalker.hookPaths)
      : this.printValue(textWriter, value, paths, hooks);
  }

  /** What a formatter's own step prints for an instance or error, with no second turn in that step. */
  objectText(object: object, choose: ChooseShow, hooks?: PrintHooks): string {
    const walker = this.hookWalker;
    return walker
      ? walker.visitInstance(object, walker.hookPlace ?? BARE, walker.hookPaths, choose)
      : this.printValue(textWriter, object, undefined, hooks, choose);
  }

  argumentsText(args: readonly unknown[], hooks?: PrintHooks): string {
    if (args !== this.masked) this.mask(args);
    let text = '';
    for (const item of this.showArguments(textWriter, hooks))
      text = textWriter.item(text, item, true);
    return textWriter.endList(text);
  }

  /** Plain JSON data that shares nothing with the value. */
  printData(value: unknown): unknown {
    return value === undefined ? value : this.printValue(dataWriter, value);
  }

  /** The arguments as plain JSON data, keyed by parameter name. */
  namedArguments(args: readonly unknown[]): Record<string, unknown> {
    this.mask(args);
    return nameArguments(this.showArguments(dataWriter), args, this.shownParameters);
  }

  private printValue<Out>(
    writer: Writer<Out>,
    value: unknown,
    paths = this.policy.redactor.paths,
    hooks?: PrintHooks,
    choose?: ChooseShow,
  ): Out {
    const { leaves } = this;
    const { total } = this.policy.limits;
    if (!this.hasLearnt) this.findSecrets();
    const walker = new Walker(leaves, writer, this.hidden, hooks);
    if (this.subject) walker.subject = this.subject;
    if (hooks) this.hookWalker = walker;
    leaves.room = total;
    const out = choose
      ? walker.visitInstance(value, BARE, paths, choose)
      : walker.visit(value, BARE, paths)!;
    if (hooks) this.hookWalker = undefined;
    this.printedSize += total - leaves.room;
    return out;
  }

  private showArguments<Out>(writer: Writer<Out>, hooks?: PrintHooks): Out[] {
    const { leaves, isReal, hookWalker } = this;
    // Only a walk of all the real arguments can learn all their secrets.
    if (!isReal || hooks || this.parameters.trims) this.findSecrets();
    this.hasLearnt = true;
    // Among the real arguments, hiding an equal one too would give away that they are equal.
    const walker = new Walker(leaves, writer, isReal ? undefined : this.hidden, hooks);
    if (this.isConstruction) walker.namesDependencies = true;
    if (hooks) this.hookWalker = walker;
    const printed = printArguments(
      walker,
      this.masked,
      this.shownParameters,
      isReal ? this.args : [],
    );
    this.hookWalker = hookWalker;
    this.printedSize += this.policy.limits.total - leaves.room;
    return printed;
  }
}
