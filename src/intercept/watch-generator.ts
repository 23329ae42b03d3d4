import type { Call } from '../report/call';
import { tagOf } from '../reflect/reflection';
import { defineSteps, type Steps } from './generator-shell';

type Step = IteratorResult<unknown, unknown>;

/** A generator that takes each step of the given one inside the call, and ends the call. */
export function watchGenerator(call: Call, generator: Steps): object {
  const isAsync = tagOf(generator) === 'AsyncGenerator';
  let itemCount = 0;
  const passStep = (step: Step): Step => {
    if (step.done) call.end(false, step.value, itemCount);
    else itemCount++;
    return step;
  };
  const passError = (error: unknown): never => {
    call.end(true, error, itemCount);
    throw error;
  };
  return defineSteps(Object.create(generator), (_watcher, name, args) => {
    try {
      const step = call.run(generator[name], generator, args);
      return isAsync ? (step as Promise<Step>).then(passStep, passError) : passStep(step as Step);
    } catch (error) {
      return passError(error);
    }
  });
}
