import { globalConfig } from '../config/global';
import type { NameInfo } from '../config/options';
import { applyLayer, type Layer, type Settings } from '../config/settings';
import type { Destination, DestinationChooser } from '../destinations/destination';
import { TextDestination } from '../destinations/text';
import { qualifiedName } from '../format/call-name';
import { defaultFormatter } from '../format/default-formatter';
import { CallView } from '../print/call-view';
import type { Signature } from '../reflect/parameter-names';
import { resolveParameters, type LogParamOptions } from '../print/parameters';
import { createPolicy, type Serializer } from '../print/policy';
import { UNREADABLE } from '../reflect/reflection';
import { chooseDestination } from './choose-destination';
import { contain } from './failures';
import { passesFilter } from './filter';

/** `hashPassword(plain)` is given a password. `resetPassword(email)` is not. */
const TAKES_ITS_SUBJECT = /^(set|hash|check|compare|verify|validate|decode|encrypt)[A-Z_]/;

/** What is logged: one member, as called on one class. */
export interface Subject extends NameInfo {
  /** Class layers and then member layers, nearest last. */
  layers: readonly Layer[];
  isAccessor?: boolean;
  /** Reads source text, so it is only asked for a member that is on. */
  readParameters(): { signature: Signature; declared?: readonly (LogParamOptions | undefined)[] };
}

/** All that can be worked out before a call. It holds until the global config changes. */
export interface Site {
  readonly settings: Settings;
  readonly className: string;
  readonly propertyName: string | symbol;
  readonly name: string | undefined;
  /** False when the filter leaves only the hooks to run. */
  readonly writes: boolean;
  /** False when only the default formatter sees the calls, and it needs no more than it prints. */
  readonly isObserved: boolean;
  readonly destination: Destination | DestinationChooser;
  readonly view: CallView;
  /** Which results the member's own name gives away as secret. */
  readonly hidesResult: 'none' | 'strings' | 'all';
}

function containedSerializer(settings: Settings): Serializer | undefined {
  const { serialize } = settings;
  return (
    serialize &&
    ((object) => contain(settings, 'serialize', UNREADABLE, () => serialize(object), [object]))
  );
}

function customName(settings: Settings, subject: Subject): string | undefined {
  const { name } = settings;
  if (typeof name !== 'function') return name;
  const { className, propertyName, target, fn } = subject;
  const given: unknown = contain(settings, 'name', undefined, () =>
    name({ className, propertyName, target, fn }),
  );
  return typeof given === 'string' ? given : undefined;
}

/** Undefined when calls need no work at all. */
export function createSite(subject: Subject): Site | undefined {
  const stack = [globalConfig.settings];
  for (const layer of subject.layers) stack.push(applyLayer(stack.at(-1)!, layer));
  const settings = stack.at(-1)!;
  if (!settings.enabled) return undefined;

  const { className, propertyName, isAccessor } = subject;
  const writes = passesFilter(qualifiedName(className, propertyName), settings.filter);
  const hasHooks = !!(settings.onStart ?? settings.onSuccess ?? settings.onError ?? settings.onEnd);
  if (!writes && !hasHooks) return undefined;

  const { redact, redaction, limits, include, slowMs, fields } = settings;
  const policy = createPolicy(redact && redaction, limits, containedSerializer(settings));
  const destination = chooseDestination(stack);
  const { signature, declared: given = [] } = subject.readParameters();
  const method = String(propertyName);
  const hasSecretName = policy.redactor.isSecret(method);
  // Such a method names its one argument better than the parameter does.
  const takesSecret =
    hasSecretName && signature.names.length === 1 && (isAccessor || TAKES_ITS_SUBJECT.test(method));
  const declared = [...given];
  if (takesSecret) declared[0] = { redact: true, ...declared[0] };
  const isDefaultText =
    destination instanceof TextDestination && settings.formatter === defaultFormatter;

  return {
    settings,
    className,
    propertyName,
    name: customName(settings, subject),
    writes,
    isObserved: !isDefaultText || include.duration || slowMs !== undefined || hasHooks || !!fields,
    destination,
    view: new CallView(policy, resolveParameters(signature, declared, policy)),
    hidesResult: !hasSecretName ? 'none' : isAccessor ? 'all' : 'strings',
  };
}

export function destinationFor({ destination }: Site, receiver: unknown): Destination {
  return typeof destination === 'function' ? destination(receiver) : destination;
}
