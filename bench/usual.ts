import { resolve } from 'node:path';
import { atMost, describeUsage, inTurns, noted } from './measuring/figures.ts';
import { withWorld } from './world/world.ts';

const CHANGED_FEEDS = 10;
const NEW_STORIES_PER_FEED = 3;
const ROUNDS = 5;

/** What a running bot does most often: of 100 feeds a tenth have changed, and one story is posted. */
export default function ({ against }) {
  return withWorld({ feeds: 100 }, async (world) => {
    const bots = [await world.newBot(), ...(against ? [await world.newBot(resolve(against))] : [])];
    for (const bot of bots) await bot.coldCycle();

    // The news changes once a round, so every build meets the same.
    const usualCycle = (bot) => () => {
      if (bot === bots[0]) world.sites.breakNews({ feeds: CHANGED_FEEDS, stories: NEW_STORIES_PER_FEED });
      return bot.postingCycle('read', CHANGED_FEEDS);
    };
    const [ours, other] = await inTurns(ROUNDS, bots.map(usualCycle));

    const usual = noted(`Cycle in which ${CHANGED_FEEDS} of 100 feeds have changed`, describeUsage(ours));
    if (!other) return [usual];
    return [usual, noted('The other build', describeUsage(other)), atMost('CPU over its', ours.cpu / other.cpu, 0.5)];
  });
}
