import { sharedState } from '../shared-state';
import { createParameters, maskArguments, ruleAt, type Parameters } from './parameters';
import type { PathRules } from '../redact/paths';
import { createPolicy, type PrintPolicy } from './policy';
import { Printer, type PrintHooks } from './printer';

const NO_ARGUMENTS: readonly unknown[] = [];

/**
 * How the values of a call print. Formatters are handed real values, and go through the current
 * view to keep its limits and redaction. Lines never nest, so one view serves all of a member's.
 */
export class CallView {
  /** Hidden arguments and results, to be hidden again wherever they turn up. */
  secrets: unknown[] | undefined;
  /** An error to print by name and message alone. */
  briefError: unknown;
  /** The arguments that the formatter was given. */
  args = NO_ARGUMENTS;
  /** Where formatters keep the call's printed name. */
  lastName: unknown;
  #masked = NO_ARGUMENTS;
  #isMaskOfArgs = false;
  readonly #linePrinter: Printer;
  #recordPrinter: Printer | undefined;

  /** With `isMapped`, the arguments are not the real ones, and positions cannot tell all. */
  constructor(
    readonly policy: PrintPolicy,
    readonly parameters: Parameters,
    readonly isMapped = false,
  ) {
    this.#linePrinter = new Printer(policy, false, this);
  }

  /** Lets go of the user's values once a line is written. */
  clear(): void {
    this.args = this.#masked = NO_ARGUMENTS;
    this.secrets = this.briefError = undefined;
  }

  /** The list to print in place of `args`. {@link text} knows it by identity. */
  mask(args: readonly unknown[]): readonly unknown[] {
    this.#isMaskOfArgs = args === this.args;
    return (this.#masked = maskArguments(args, this.parameters, this.policy));
  }

  pathsOfArgument(value: object): PathRules {
    const index = this.args.indexOf(value);
    if (index < 0) return undefined;
    return ruleAt(this.parameters, index).paths ?? this.policy.redactor.paths;
  }

  maskResult(result: unknown): unknown {
    return this.secrets?.includes(result) ? this.policy.redactor.censor : result;
  }

  text(value: unknown, hooks?: PrintHooks): string {
    const printer = this.linePrinter(hooks);
    if (value !== this.#masked && value !== this.args) return printer.print(value);
    return this.#argumentList(printer, value as unknown[]);
  }

  argumentsText(args: readonly unknown[]): string {
    const printer = this.linePrinter();
    if (this.secrets || this.parameters.altersArguments) return this.#argumentList(printer, args);
    return printer.printArguments(args, this.parameters);
  }

  linePrinter(hooks?: PrintHooks): Printer {
    this.#linePrinter.hooks = hooks;
    return this.#linePrinter;
  }

  /** Plain JSON data that shares nothing with the value. */
  data(value: unknown): unknown {
    return value === undefined ? undefined : JSON.parse(this.#printerOfRecords().print(value));
  }

  /** The arguments as plain JSON data, keyed by parameter name. */
  namedArguments(args: readonly unknown[]): Record<string, unknown> {
    const values: unknown[] = JSON.parse(this.#argumentList(this.#printerOfRecords(), args));
    const { restIndex } = this.parameters;
    const named: Record<string, unknown> = {};
    for (let index = 0; index < values.length || index === restIndex; index++) {
      const name = ruleAt(this.parameters, index).name ?? `arg${index}`;
      if (index === restIndex) return { ...named, [name]: values.slice(index) };
      if (values[index] !== null || args[index] !== undefined) named[name] = values[index];
    }
    return named;
  }

  #argumentList(printer: Printer, args: readonly unknown[]): string {
    const masked = args === this.#masked ? args : this.mask(args);
    const { secrets } = this;
    // Among the real arguments, hiding an equal one too would give away that they are equal.
    if (this.#isMaskOfArgs && !this.isMapped) this.secrets = undefined;
    try {
      return printer.printArguments(masked, this.parameters);
    } finally {
      this.secrets = secrets;
    }
  }

  #printerOfRecords(): Printer {
    return (this.#recordPrinter ??= new Printer(this.policy, true, this));
  }
}

/** Shared, because a formatter may come from another copy of the library than the call. */
export const views = sharedState('views', () => ({
  current: undefined as CallView | undefined,
}));

/** Serves a formatter that is called by hand, outside any logged call. */
export const defaultView = new CallView(createPolicy(), createParameters([]));

export function currentView(): CallView {
  return views.current ?? defaultView;
}
