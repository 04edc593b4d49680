import { statSync } from 'node:fs';
import { join } from 'node:path';
import { SQLITE_FILE } from '../src/store/sqlite.ts';
import { atMost, describeUsage, inTurns, noted, peakUnder } from './measuring/figures.ts';
import { measureLimit } from './measuring/limit.ts';
import { withWorld } from './world/world.ts';

/** A cold cycle over 1,000 feeds against one over 100. */
export default function () {
  return withWorld({ feeds: 100 }, (small) =>
    withWorld({ feeds: 1000 }, async (large) => {
      const [hundred] = await inTurns(3, [() => coldCycle(small)]);
      const thousand = await coldCycle(large);
      return [
        noted('Cold cycle over 1,000 feeds', describeUsage(thousand)),
        noted('The limit: latency and parsing alone', describeUsage(await measureLimit(large, 'read'))),
        atMost(`Its CPU over that for 100 feeds (${hundred.cpu.toFixed(2)} s)`, thousand.cpu / hundred.cpu, 12),
        peakUnder('Peak memory', thousand, 1000),
        noted('The store afterwards', `${hundred.stored} MB for 100 feeds, ${thousand.stored} MB for 1,000`),
      ];
    }),
  );
}

async function coldCycle(world) {
  const bot = await world.newBot();
  const run = await bot.postingCycle('read');
  return { ...run, stored: (statSync(join(bot.env.SKYDESK_STATE_DIR, SQLITE_FILE)).size / 1e6).toFixed(1) };
}
