// Prints the most that the heap grows within one held request, after its first 100,000 calls.
import assert from 'node:assert/strict';
import { liveHeap, setUpContender } from './cell.mjs';
import { createOrder } from './fixtures/orders.cjs';
import { written } from './sink.cjs';

const CALLS = 1e6;
const CALLS_PER_READING = 1e5;
const readings = [];

class Import {
  run() {
    for (let count = 1; count <= CALLS; count++) {
      this.place(createOrder(count));
      if (count % CALLS_PER_READING > 0) continue;
      assert.ok(written.lines === 0, `wrote ${written.lines} lines that should be held`);
      readings.push(liveHeap());
    }
    throw new RangeError('Release what is held');
  }
  place(order) {
    return order.id;
  }
}

const LoggedImport = setUpContender()(Import, ['run', 'place']);
try {
  new LoggedImport().run();
} catch (error) {
  if (!(error instanceof RangeError)) throw error;
}
// `run` has two lines of its own. The others were held, and by default there are at most 200.
assert.ok(written.lines > 2 && written.lines <= 202, `the failure wrote ${written.lines} lines`);
console.log(Math.max(...readings) - readings[0]);
