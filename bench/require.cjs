// Prints the nanoseconds that a fresh process takes to load callscribe, or pino. It loads nothing
// else first, since a built-in module that is already there would be free.
const { fromRoot } = require('./library.cjs');

const [name, mainExport] =
  process.argv[3] === 'callscribe' ? ['callscribe', 'LogClass'] : ['pino', 'pino'];

const startedAt = process.hrtime.bigint();
const loaded = fromRoot(name)[mainExport];
const tookNs = Number(process.hrtime.bigint() - startedAt);

if (typeof loaded !== 'function') throw new Error(`${name} has no ${mainExport}`);
console.log(tookNs);
