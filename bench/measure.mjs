// Times one contender in one scenario, and prints nanoseconds per operation.
import assert from 'node:assert/strict';
import { Bench } from 'tinybench';
import contenders from './contenders.cjs';
import { createOperation, scenarios } from './scenarios.cjs';
import sink from './sink.cjs';

const [scenarioName, contenderName] = process.argv.slice(2);
const scenario = scenarios[scenarioName];
const operation = createOperation(scenario, contenders[contenderName]);

// Results go here, so that the compiler cannot drop the work.
const results = new Array(16);
let batchSize = 1;
const runBatch = scenario.isAsync
  ? async () => {
      for (let index = 0; index < batchSize; index++) results[index & 15] = await operation(index);
    }
  : () => {
      for (let index = 0; index < batchSize; index++) results[index & 15] = operation(index);
    };

await runBatch();
assert.equal(
  sink.written.lines,
  scenario.lines,
  `${contenderName} wrote the wrong number of lines`,
);

// A batch lasts about a millisecond, so that reading the clock does not count.
for (let took = 0; ; batchSize *= 2) {
  for (let attempt = 0; attempt < (took > 50 ? 1 : 2); attempt++) {
    const startedAt = performance.now();
    await runBatch();
    took = performance.now() - startedAt;
  }
  if (took > 1) break;
}

const bench = new Bench({ time: 500, iterations: 3, warmupTime: 250, warmupIterations: 1 });
const [task] = await bench.add('batch', runBatch, { async: !!scenario.isAsync }).run();
console.log((task.result.latency.p50 * 1e6) / batchSize);
