import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../test/support/command-line.ts';
import { atMost, median, noted } from './measuring/figures.ts';
import { withWorld } from './world/world.ts';

const CYCLES = 500;
const POST_EVERY_CYCLES = 25;
const POLL_MS = 100;
const TOKEN = 'bench-admin-token';
const SERVER_SETTINGS = { SKYDESK_PORT: '0', SKYDESK_SCHEDULE: '0 0 1 1 *', SKYDESK_ADMIN_TOKEN: TOKEN };

/**
 * The memory of `start` over 500 cycles. Each cycle is a child process whose memory goes back to the system, so what
 * could grow is the server: its supervisor, store connection and metrics.
 */
export default function () {
  return withWorld({ feeds: 5, latencyMs: 0 }, async (world) => {
    const bot = await world.newBot();
    const server = launch(['start'], { cwd: bot.cwd, env: { ...bot.env, ...SERVER_SETTINGS } });
    try {
      const samples = await runCycles(world, await addressOf(server));
      const posts = CYCLES / POST_EVERY_CYCLES;
      const ended = (outcome) => samples.at(-1)(`skydesk_cycles_total{outcome="${outcome}"`);
      assert.deepEqual([ended('posted'), ended('nothing-to-post')], [posts, CYCLES - posts]);
      assert.equal((await bot.account.posts()).length, posts);
      return describe(samples);
    } finally {
      server.child.kill('SIGTERM');
      await server.done;
    }
  });
}

async function addressOf({ child, output }) {
  for (; child.exitCode === null; await sleep(POLL_MS)) {
    const url = /Listening on (http:\S+\d)/.exec(output.stderr)?.[1];
    if (url) return url;
  }
  throw new Error(`skydesk start ended.\n${output.stderr}`);
}

/** The metrics after each cycle. The server runs the first by itself. */
async function runCycles({ sites, editor }, url) {
  const samples = [await metricsAfter(1, url)];
  for (let done = 1; done < CYCLES; done++) {
    editor.declines = done % POST_EVERY_CYCLES !== 0;
    if (!editor.declines) sites.breakNews();
    await call(`${url}/run`, 'POST');
    samples.push(await metricsAfter(done + 1, url));
  }
  return samples;
}

async function metricsAfter(cycle, url) {
  for (;;) {
    await sleep(POLL_MS);
    const lines = (await call(`${url}/metrics`, 'GET')).split('\n');
    const metric = (name) =>
      Number(
        lines
          .find((line) => line.startsWith(name))
          .split(' ')
          .at(-1),
      );
    if (metric('skydesk_cycle_running') === 1) continue;
    assert.equal(metric('skydesk_consecutive_failures'), 0, `Cycle ${cycle} failed.`);
    return metric;
  }
}

async function call(url, method) {
  const response = await fetch(url, { method, headers: { authorization: `Bearer ${TOKEN}` } });
  const body = await response.text();
  assert.ok(response.ok, `${method} ${url} answered ${response.status}: ${body}`);
  return body;
}

/** Flat means that the last hundred cycles are within a tenth of the second hundred. The first is the warm-up. */
function describe(samples) {
  const size = CYCLES / 5;
  const byHundred = (name, summarise) =>
    [0, 1, 2, 3, 4].map((n) => summarise(samples.slice(n * size, (n + 1) * size).map((metric) => metric(name))));
  const resident = byHundred('process_resident_memory_bytes', median);
  const heap = byHundred('nodejs_heap_size_used_bytes', (values) => Math.min(...values));
  const megabytes = (values) => `${values.map((bytes) => (bytes / 1e6).toFixed(1)).join(', ')} MB`;
  return [
    noted('Resident memory of start, median of each 100 cycles', megabytes(resident)),
    noted('Its heap, least of each 100 cycles', megabytes(heap)),
    atMost('Resident memory, last 100 cycles over second 100', resident[4] / resident[1], 1.1),
    atMost('Heap, last 100 cycles over second 100', heap[4] / heap[1], 1.1),
  ];
}
