import { Call } from '../report/call';
import { runtime } from '../report/runtime';
import { hasProperties, tagOf, type AnyFunction } from '../values/reflection';
import type { Steps } from './generator-shell';
import { imitate } from './imitate';
import type { Member } from './member';
import { watchGenerator } from './watch-generator';
import { watchPromise } from './watch-promise';

function runLogged(
  call: Call,
  fn: AnyFunction,
  receiver: unknown,
  args: unknown[],
  isGenerator: boolean,
): unknown {
  call.start();
  let result: unknown;
  try {
    result = call.run(fn, receiver, args);
  } catch (error) {
    call.end(true, error);
    throw error;
  }
  if (hasProperties(result)) {
    const watched =
      isGenerator && tagOf(result).endsWith('Generator')
        ? watchGenerator(call, result as Steps)
        : watchPromise(call, result);
    if (watched) return watched;
  }
  call.end(false, result);
  return result;
}

/**
 * The one wrapper behind every way of logging a function. `owner` is for a field, which belongs
 * to one instance whatever `this` it is called with.
 */
export function wrap(fn: AnyFunction, member: Member, owner?: object): AnyFunction {
  // Another decorator may have put a plain function around a generator method.
  const isGenerator = tagOf(member.source ?? fn).endsWith('GeneratorFunction');
  const wrapper = imitate(
    fn,
    (receiver, args) => {
      const subject = owner ?? receiver;
      const site = runtime.isWriting ? undefined : member.siteFor(subject, wrapper);
      if (site === undefined) return Reflect.apply(fn, receiver, args);
      const call = new Call(site, subject, args, member.hasInstance);
      return runLogged(call, fn, receiver, args, isGenerator);
    },
    true,
  );
  return wrapper;
}
