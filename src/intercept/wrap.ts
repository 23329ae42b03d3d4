import { Call } from '../report/call';
import { guard } from '../report/guard';
import { hasProperties, isGeneratorFunction, tagOf, type AnyFunction } from '../reflect/reflection';
import type { Steps } from './generator-shell';
import { disguise, imitate } from './imitate';
import type { Member } from './member';
import { watchGenerator } from './watch-generator';
import { watchPromise } from './watch-promise';

/** Ends the call now or arranges for it to end later, and returns what the caller should get. */
function watch(call: Call, result: unknown, isGenerator: boolean): unknown {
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
 * to one instance whatever `this` it is called with. `current` is asked at each call for the
 * function to run in place of `fn`.
 */
export function wrap(
  fn: AnyFunction,
  member: Member,
  owner?: object,
  current?: () => AnyFunction,
): AnyFunction {
  // Another decorator may have put a plain function around a generator method.
  const isGenerator = isGeneratorFunction(member.source ?? fn);

  function begin(receiver: unknown, args: unknown[]): Call | undefined {
    const site = guard.isWriting ? undefined : member.siteFor(owner ?? receiver, wrapper);
    if (site === undefined) return undefined;
    const call = new Call(site, owner ?? receiver, args, member.hasInstance);
    call.start();
    return call;
  }

  function invoke(receiver: unknown, args: unknown[]): unknown {
    const target = current ? current() : fn;
    const call = begin(receiver, args);
    const self = member.thisFor(receiver);
    let result: unknown;
    try {
      result = call ? call.run(target, self, args) : Reflect.apply(target, self, args);
    } catch (error) {
      call?.end(true, error);
      throw error;
    }
    // A method that returns `this` keeps a chain of calls on the view.
    if (result === self) result = receiver;
    return call === undefined ? result : watch(call, result, isGenerator);
  }

  /** An async function's promise is always plain, and this one's own is the derived promise. */
  async function awaitResult(this: unknown, ...args: unknown[]): Promise<unknown> {
    const target = current ? current() : fn;
    const call = begin(this, args);
    const self = member.thisFor(this);
    let result: unknown;
    try {
      result = await (call ? call.run(target, self, args) : Reflect.apply(target, self, args));
    } catch (error) {
      call?.end(true, error);
      throw error;
    }
    call?.end(false, result);
    return result;
  }

  const wrapper =
    tagOf(fn) === 'AsyncFunction' ? disguise(awaitResult, fn, true) : imitate(fn, invoke, true);
  return wrapper;
}
