// Decorates many classes and calls each method once. Prints the nanoseconds that this takes, or the
// bytes per method that it leaves on the heap.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { assertLinesFor, liveHeap, scenario, setUpContender } from './cell.mjs';
import { methodsOf } from './fixtures/shop.cjs';
import { fromRoot } from './library.cjs';

const CLASSES = 500;
const METHODS = 20;

const repeat = (length, create) => Array.from({ length }, (_, index) => create(index)).join('\n');

// No two methods share a name, parameters or source, so no cache of those is flattered.
const methodSource = (id) => `
  find${id}(id${id}, limit${id}) {
    if (limit${id} < 0) throw new RangeError('The limit of find${id} is negative');
    return id${id} * limit${id} + ${id};
  }`;
const classSource = (id) => `class Service${id} {
  constructor(repository) {
    this.repository = repository;
  }
  ${repeat(METHODS, (index) => methodSource(id * METHODS + index))}
},`;

function loadClasses() {
  const folder = mkdtempSync(join(tmpdir(), 'callscribe-bench-'));
  try {
    const file = join(folder, 'classes.cjs');
    writeFileSync(file, `module.exports = [${repeat(CLASSES, classSource)}];`);
    return fromRoot(file).map((Class) => ({ Class, keys: methodsOf(Class) }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const decorate = setUpContender();
const services = loadClasses();
const heapBefore = liveHeap();
const startedAt = performance.now();

for (const service of services) service.Logged = decorate(service.Class, service.keys);
for (const service of services) {
  service.instance = new service.Logged(null);
  for (const key of service.keys) service.instance[key](7, 2);
}

const tookNs = (performance.now() - startedAt) * 1e6;
const grownBytes = liveHeap() - heapBefore;
// Reading `services` here keeps the classes and instances alive until the heap has been measured.
const methods = services.flatMap(({ keys }) => keys).length;
assertLinesFor(methods);
console.log(scenario.unit === 'bytes' ? grownBytes / methods : tookNs);
