import { parsePaths, stepInto, type PathRule, type PathRules } from '../redact/paths';
import { followsSecretName, hidesUnder, namesSecret } from '../redact/places';
import type { Redactor } from '../redact/redactor';
import type { Signature } from '../reflect/parameter-names';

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

/** True hides whatever it meets, and false nothing. A name hides what could be a secret. */
type Hiding = boolean | string | undefined;

/** The same, worked out against the redaction in force. */
interface ArgumentRule {
  name?: string;
  hides?: Hiding;
  pick?: PathRules;
  paths?: PathRules;
}

/** What a member's names say about its arguments and result. */
export interface Parameters {
  readonly rules: readonly ArgumentRule[];
  /** The position of the rest parameter, whose rule holds from there on, or `NO_REST`. */
  readonly restIndex: number;
  /** False when no argument can be hidden or trimmed, which saves looking at each call. */
  readonly altersArguments: boolean;
  /** Some of an argument is left out, by `pick` or `omit`. */
  readonly trims?: boolean;
  /** From `redact.args`. They may lie inside the rest parameter, or past the end. */
  readonly positions?: readonly number[];
  /** The first argument may be a name, as in `get('JWT_SECRET')` and `set('password', value)`. */
  readonly isKeyed?: boolean;
  /** The member's own name, if it is a secret one. */
  readonly secretName?: string;
  readonly isAccessor?: boolean;
}

/** `hashPassword(plain)` is given a password. `resetPassword(email)` is not. */
const TAKES_ITS_SUBJECT = /^(set|hash|check|compare|verify|validate|decode|encrypt)[A-Z_]/;
const TAKES_A_KEY =
  /^h?(get|read|fetch|load|look|re(quire|solve|trieve)|set|put|append|store|save|write|update)|header|env|config|param|option|setting/i;

/** Past any argument. Unlike `Infinity`, it takes no memory of its own. */
const NO_REST = 1e9;
const NO_RULE: ArgumentRule = {};

export const NO_PARAMETERS: Parameters = { rules: [], restIndex: NO_REST, altersArguments: false };

export function resolveParameters(
  method: string,
  isAccessor: boolean | undefined,
  { names, hasRest }: Signature,
  declared: readonly (LogParamOptions | undefined)[],
  redactor: Redactor,
): Parameters {
  const shared = redactor.paths ?? [];
  const secretName = redactor.isSecret(method) ? method : undefined;
  // `findByToken(t)` is given a token, and `getTokenByUser(id)` is not.
  const criterion = secretName?.split(/By(?=[A-Z])/)[1];
  const takesSecret =
    secretName &&
    (isAccessor || TAKES_ITS_SUBJECT.test(method) || (criterion && redactor.isSecret(criterion)));
  const rules: ArgumentRule[] = [];
  while (rules.length < names.length || rules.length < declared.length) {
    const written = names[rules.length];
    const { name = written, redact, pick, omit } = declared[rules.length] ?? {};
    const startingAtName = shared.filter(({ segments }) => segments[0] === name);
    const paths: PathRule[] = [...parsePaths(omit, true), ...stepInto(startingAtName, name!)];
    rules.push({
      name,
      hides:
        redact ??
        (startingAtName.some(({ segments }) => segments.length === 1) ||
          // Such a method names its subject better than the parameter does.
          (takesSecret && (names.length === 1 || /^(plain|value|hash)/.test(name!))
            ? method
            : [name, written].find((known) => known && redactor.isSecret(known)))),
      pick: pick && parsePaths(pick),
      paths: paths.length > 0 ? [...paths, ...shared] : undefined,
    });
  }
  const isKeyed = TAKES_A_KEY.test(method);
  return {
    // A list that was pushed to keeps room for more.
    rules: rules.slice(),
    restIndex: hasRest ? names.length - 1 : NO_REST,
    altersArguments:
      isKeyed ||
      hasRest ||
      redactor.positions.length > 0 ||
      rules.some(({ hides, pick }) => hides || pick),
    trims: declared.some((options) => options?.pick ?? options?.omit),
    positions: redactor.positions,
    isKeyed,
    secretName,
    isAccessor,
  };
}

export function ruleAt({ rules, restIndex }: Parameters, index: number): ArgumentRule {
  return rules[index < restIndex ? index : restIndex] ?? NO_RULE;
}

/** The first argument, if it is the name of a secret that the call reads or writes. */
function secretKey(
  args: readonly unknown[],
  parameters: Parameters,
  redactor: Redactor,
): string | undefined {
  const [key] = args;
  return parameters.isKeyed && namesSecret(key, redactor) ? key : undefined;
}

export function isHiddenArgument(
  args: readonly unknown[],
  index: number,
  parameters: Parameters,
  redactor: Redactor,
): boolean {
  if (parameters.positions?.includes(index)) return true;
  const { hides = index === 1 ? secretKey(args, parameters, redactor) : undefined } = ruleAt(
    parameters,
    index,
  );
  if (hides !== undefined)
    return typeof hides === 'string' ? hidesUnder(hides, args[index], redactor) : hides;
  const flag = index > parameters.restIndex && args[index - 1];
  return typeof flag === 'string' && followsSecretName(flag, args[index], 0, 0, redactor);
}

/** A method with a secret name hides only a string, since it may return a user or a verdict. */
export function isHiddenResult(
  result: unknown,
  args: readonly unknown[],
  parameters: Parameters,
  redactor: Redactor,
): boolean {
  const { secretName, isAccessor } = parameters;
  const name =
    secretKey(args, parameters, redactor) ??
    (isAccessor || typeof result === 'string' ? secretName : undefined);
  return !!name && hidesUnder(name, result, redactor);
}

/** `mapArgs` may drop or move arguments. A rule follows its value, or else its position. */
export function followArguments(
  args: readonly unknown[],
  mapped: readonly unknown[],
  parameters: Parameters,
  redactor: Redactor,
): Parameters {
  const rules = mapped.map((value, index): ArgumentRule => {
    const origin = value === args[index] ? index : args.indexOf(value);
    const position = origin < 0 && mapped.length === args.length ? index : origin;
    const rule = position < 0 ? NO_RULE : ruleAt(parameters, position);
    return {
      ...rule,
      name: position < parameters.restIndex ? rule.name : undefined,
      hides: position >= 0 && isHiddenArgument(args, position, parameters, redactor),
    };
  });
  return { rules, restIndex: NO_REST, altersArguments: true };
}
