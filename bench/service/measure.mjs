// Starts the server in a process of its own, loads it, and prints requests per second.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { contenderName, isFloor, scenario, scenarioName } from '../cell.mjs';
import { FAILING_ID } from '../fixtures/shop.cjs';
import { openConnection } from './client.mjs';

const CONNECTIONS = 32;
const WARM_UP = { mostRequests: 15_000, mostMs: 4000 };
const BURST = { mostRequests: 10_000, mostMs: 1000 };
const BURSTS = 3;
const DEADLINE_MS = 60_000;
/** A server that is less busy than this was waiting for its load. */
const LEAST_BUSY_SHARE = 0.9;

function giveUp(reason) {
  throw new Error(reason);
}

// The server exits when this process does.
const server = fork(new URL('server.mjs', import.meta.url), [scenarioName, contenderName]);
server.on('exit', () => giveUp('the server exited'));
setTimeout(giveUp, DEADLINE_MS, 'the server took too long');

const [port] = await once(server, 'message');
const connections = await Promise.all(
  Array.from({ length: CONNECTIONS }, () => openConnection(port)),
);
let requests = 0;

async function askServer() {
  server.send('counts');
  const [counts] = await once(server, 'message');
  return counts;
}

async function load({ mostRequests, mostMs }) {
  const before = await askServer();
  const first = requests;
  const startedAt = performance.now();
  await Promise.all(
    connections.map(async (get) => {
      while (requests - first < mostRequests && performance.now() - startedAt < mostMs) {
        assert.equal(await get(`/orders/${requests++}`), 200);
      }
    }),
  );
  const perSecond = ((requests - first) * 1000) / (performance.now() - startedAt);
  const { utilization } = performance.eventLoopUtilization((await askServer()).loop, before.loop);
  return { perSecond, busyShare: utilization };
}

async function assertLines() {
  const { lines } = await askServer();
  const share = scenario.options.config.sample ?? 1;
  const perRequest = isFloor ? 0 : scenario.lines;
  // Sampling is by chance, so allow five standard deviations, but only whole requests.
  const allowance = 5 * Math.sqrt(requests * share * (1 - share)) * perRequest;
  const expected = requests * share * perRequest;
  assert.ok(Math.abs(lines - expected) <= allowance, `wrote ${lines} lines, not ${expected}`);
  if (isFloor) return;
  assert.ok(lines === 0 || lines % perRequest === 0, 'wrote part of a request');

  assert.equal(await connections[0](`/orders/${FAILING_ID}`), 500);
  const failedLines = (await askServer()).lines - lines;
  const allowed = [scenario.failedLines, ...(share < 1 ? [perRequest] : [])];
  assert.ok(allowed.includes(failedLines), `a failed request wrote ${failedLines} lines`);
}

await load(WARM_UP);
const bursts = [];
while (bursts.length < BURSTS) bursts.push(await load(BURST));
await assertLines();

const saturated = bursts.filter(({ busyShare }) => busyShare >= LEAST_BUSY_SHARE);
assert.ok(saturated.length > 0, `the server was not the bottleneck: ${JSON.stringify(bursts)}`);
console.log(Math.max(...saturated.map(({ perSecond }) => perSecond)));
process.exit();
