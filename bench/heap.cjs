// Prints how many bytes the heap grows over a million logged calls. Needs --expose-gc.
const { callscribe } = require('./contenders.cjs');
const { createOperation, scenarios } = require('./scenarios.cjs');

const operation = createOperation(scenarios.order, callscribe);

function heapAfter(calls) {
  for (let index = 0; index < calls; index++) operation(index);
  for (let round = 0; round < 3; round++) globalThis.gc();
  return process.memoryUsage().heapUsed;
}

heapAfter(100_000);
const before = heapAfter(100_000);
console.log(heapAfter(1_000_000) - before);
