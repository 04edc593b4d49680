import assert from 'node:assert/strict';
import { join } from 'node:path';
import { atMost, describeUsage, inTurns, noted } from './measuring/figures.ts';
import { measureLimit } from './measuring/limit.ts';
import { loadedCode } from './measuring/loaded.ts';
import { withWorld } from './world/world.ts';

const HEAVY = ['jsdom', 'playwright', 'playwright-core', 'sharp'];

/** Cycles in which all 100 feeds answer 304: with a story left over, and once the editor has declined the rest. */
export default function () {
  return withWorld({ feeds: 100 }, async (world) => {
    const bot = await world.newBot();
    await bot.coldCycle();
    const [leftover] = await inTurns(3, [() => bot.postingCycle('unchanged')]);

    world.editor.declines = true;
    await bot.quietCycle('unchanged', /No story is worth posting/);
    world.editor.declines = false;
    const idleCycle = (env) => bot.quietCycle('unchanged', /Nothing is new/, env);
    const [idle, cold, limit] = await inTurns(3, [
      idleCycle,
      async () => (await world.newBot()).coldCycle(),
      () => measureLimit(world, 'unchanged'),
    ]);

    const coverage = join(world.root, 'coverage');
    await idleCycle({ NODE_V8_COVERAGE: coverage });
    const { packages } = loadedCode(coverage);
    assert.ok(packages.includes('kysely'), 'The list of loaded packages is incomplete.');
    const heavy = HEAVY.filter((name) => packages.includes(name));
    return [
      noted('Cycle with nothing new over 100 feeds', describeUsage(idle)),
      noted('The limit: latency alone', describeUsage(limit)),
      atMost(`Its CPU over a cold cycle's (${cold.cpu.toFixed(2)} s)`, idle.cpu / cold.cpu, 0.25),
      { measure: `Loaded of ${HEAVY.join(', ')}`, result: heavy.join(', ') || 'none', target: 'none', met: !heavy[0] },
      noted('Every feed answers 304, and a leftover story is posted', describeUsage(leftover)),
    ];
  });
}
