// Prints how many bytes the heap grows over a scenario's operations.
import {
  assertFailureIsLogged,
  assertLinesFor,
  liveHeap,
  scenario,
  setUpContender,
} from './cell.mjs';

const operation = scenario.setUp(setUpContender());
let operations = 0;

async function heapAfter(count) {
  for (let index = 0; index < count; index++) {
    const result = operation(index);
    if (scenario.isAsync) await result;
  }
  assertLinesFor((operations += count));
  return liveHeap();
}

// Compiled code is on the heap too, so it has to settle first.
await heapAfter(scenario.operations / 10);
const before = await heapAfter(scenario.operations / 10);
const after = await heapAfter(scenario.operations);
await assertFailureIsLogged(operation);
console.log(after - before);
