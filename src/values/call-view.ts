import { sharedState } from '../shared-state';
import { createParameters, maskArguments, ruleAt, type Parameters } from './parameters';
import { createPolicy, type PrintPolicy } from './policy';
import { Printer, type PrintHooks } from './printer';

/**
 * How the values of one line or record print. Formatters are handed real values, and go through
 * the current view to keep the limits and redaction of the call.
 */
export class CallView {
  /** Hidden arguments and results, to be hidden again wherever they turn up. */
  secrets: unknown[] | undefined;
  /** Set when `args` is the real argument list, where positions alone tell what is hidden. */
  trustsPositions = false;
  briefError: unknown;
  #masked: readonly unknown[] | undefined;
  #source: readonly unknown[] | undefined;
  #linePrinter: Printer | undefined;

  constructor(
    readonly policy: PrintPolicy,
    readonly parameters: Parameters,
    readonly args: readonly unknown[],
  ) {}

  /** The list to print in place of `args`. {@link text} knows it by identity. */
  mask(args: readonly unknown[]): readonly unknown[] {
    this.#source = args;
    return (this.#masked = maskArguments(args, this.parameters, this.policy));
  }

  maskResult(result: unknown): unknown {
    return this.secrets?.includes(result) ? this.policy.redactor.censor : result;
  }

  text(value: unknown, hooks?: PrintHooks): string {
    const printer = this.linePrinter(hooks);
    if (value !== this.args && value !== this.#masked) return printer.print(value);
    return this.#argumentList(printer, value as unknown[]);
  }

  linePrinter(hooks?: PrintHooks): Printer {
    const printer = (this.#linePrinter ??= this.#createPrinter(false));
    printer.hooks = hooks;
    return printer;
  }

  /** Plain JSON data that shares nothing with the value. */
  data(value: unknown): unknown {
    if (value === undefined) return undefined;
    return JSON.parse(this.#createPrinter(true).print(value));
  }

  /** The arguments as plain JSON data, keyed by parameter name. */
  namedArguments(args: readonly unknown[]): Record<string, unknown> {
    const values: unknown[] = JSON.parse(this.#argumentList(this.#createPrinter(true), args));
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
    const { secrets } = printer;
    if (this.trustsPositions && this.#source === this.args) printer.secrets = undefined;
    const text = printer.printArguments(masked, this.parameters);
    printer.secrets = secrets;
    return text;
  }

  #createPrinter(isRecord: boolean): Printer {
    const printer = new Printer(this.policy, isRecord);
    printer.secrets = this.secrets;
    printer.briefError = this.briefError;
    return printer;
  }
}

export const NO_PARAMETERS = createParameters([]);

/** Shared, because a formatter may come from another copy of the library than the call. */
export const views = sharedState('views', () => ({
  current: undefined as CallView | undefined,
}));

/** Serves a formatter that is called by hand, outside any logged call. */
export const defaultView = new CallView(createPolicy(), NO_PARAMETERS, []);

export function currentView(): CallView {
  return views.current ?? defaultView;
}
