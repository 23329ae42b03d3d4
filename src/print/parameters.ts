import type { Signature } from '../reflect/parameter-names';
import { parsePaths, pickPaths, stepInto, type PathRule, type PathRules } from '../redact/paths';
import type { PrintPolicy } from './policy';
import { hasProperties, UNREADABLE } from '../reflect/reflection';

/** How one parameter is logged. */
export interface LogParamOptions {
  /** Its key in records, and the name that redaction goes by. Default: its name in the source. */
  name?: string;
  /** `true` hides it; `false` shows it despite a secret name. Default: decided by its name. */
  redact?: boolean;
  /** Dotted paths to print, leaving out the rest. `*` is any one key. Default: everything. */
  pick?: readonly string[];
  /** Dotted paths to leave out. `*` is any one key. Default: none. */
  omit?: readonly string[];
}

/** The same, worked out against the redaction in force. */
interface ArgumentRule {
  name?: string;
  isHidden?: boolean;
  pick?: PathRules;
  paths?: PathRules;
}

export interface Parameters {
  rules: readonly ArgumentRule[];
  /** The position of the rest parameter, whose rule holds from there on, or `Infinity`. */
  restIndex: number;
  /** Positions hidden by `redact.args`, which may lie inside the rest parameter or past the end. */
  hiddenPositions: readonly number[];
  /** False when every argument prints as it is, which saves a copy at each call. */
  altersArguments: boolean;
}

const NO_RULE: ArgumentRule = {};

export function createParameters(
  rules: readonly ArgumentRule[],
  restIndex = Infinity,
  hiddenPositions: readonly number[] = [],
): Parameters {
  const altersArguments =
    hiddenPositions.length > 0 || rules.some((rule) => rule.isHidden || rule.pick);
  return { rules, restIndex, hiddenPositions, altersArguments };
}

export function resolveParameters(
  { names, hasRest }: Signature,
  declared: readonly (LogParamOptions | undefined)[],
  { redactor }: PrintPolicy,
): Parameters {
  const shared = redactor.paths ?? [];
  const length = Math.max(names.length, declared.length);
  const rules = Array.from({ length }, (_, index): ArgumentRule => {
    const { name = names[index], redact, pick, omit } = declared[index] ?? {};
    const startingAtName = shared.filter(({ segments }) => segments[0] === name);
    const paths: PathRule[] = [...parsePaths(omit, true), ...stepInto(startingAtName, name!)];
    return {
      name,
      isHidden:
        redact ??
        ([name, names[index]].some((known) => known && redactor.isSecret(known)) ||
          startingAtName.some(({ segments }) => segments.length === 1)),
      pick: pick && parsePaths(pick),
      paths: paths.length > 0 ? [...paths, ...shared] : undefined,
    };
  });
  return createParameters(rules, hasRest ? names.length - 1 : Infinity, redactor.positions);
}

export function ruleAt(parameters: Parameters, index: number): ArgumentRule {
  const { rules, restIndex, hiddenPositions } = parameters;
  const rule = rules[index < restIndex ? index : restIndex] ?? NO_RULE;
  return hiddenPositions.length > 0 && hiddenPositions.includes(index)
    ? { ...rule, isHidden: true }
    : rule;
}

/** The arguments with hidden ones replaced and picked ones trimmed. */
export function maskArguments(
  args: readonly unknown[],
  parameters: Parameters,
  { redactor, limits }: PrintPolicy,
): readonly unknown[] {
  if (!parameters.altersArguments) return args;
  return args.map((value, index) => {
    const { isHidden, pick } = ruleAt(parameters, index);
    try {
      return isHidden ? redactor.censor : pick ? pickPaths(value, pick, limits.items) : value;
    } catch {
      return UNREADABLE;
    }
  });
}

/** Hidden arguments that are distinctive enough to recognise if they turn up elsewhere. */
export function hiddenArguments(args: readonly unknown[], parameters: Parameters): unknown[] {
  return args.filter(
    (value, index) =>
      ruleAt(parameters, index).isHidden &&
      (typeof value === 'number' ? value > 99 : hasProperties(value) || (value && value !== true)),
  );
}

/** `mapArgs` may drop or move arguments. A rule follows its value, or else its position. */
export function followArguments(
  args: readonly unknown[],
  mapped: readonly unknown[],
  parameters: Parameters,
): Parameters {
  const rules = mapped.map((value, index) => {
    const origin = value === args[index] ? index : args.indexOf(value);
    const position = origin < 0 && mapped.length === args.length ? index : origin;
    const rule = position < 0 ? NO_RULE : ruleAt(parameters, position);
    return position < parameters.restIndex ? rule : { ...rule, name: undefined };
  });
  return createParameters(rules);
}
