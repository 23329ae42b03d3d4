import type { IClassLoggerConfig } from '../config/options';
import { fail, readOptions } from '../config/read-options';
import { CONFIG_RULES } from '../config/rules';
import { Member } from '../intercept/member';
import { wrap } from '../intercept/wrap';
import { isFunction, nameOf } from '../reflect/reflection';

/** Returns a logged function of the same type. Its lines carry the function's name. */
export function logFunction<Fn extends (...args: never[]) => unknown>(
  fn: Fn,
  config: IClassLoggerConfig = {},
): Fn {
  const target: unknown = fn;
  if (!isFunction(target)) fail('logFunction takes a function. For an object, use logObject.');
  const owner = { className: '', target, layers: [readOptions(config, CONFIG_RULES)] };
  const member = new Member(nameOf(fn) || 'anonymous', { kind: 'function', owner }, []);
  return wrap(target, member) as unknown as Fn;
}
