import assert from 'node:assert/strict';
import { findChromium, INSTALL_CHROMIUM } from '../src/article/chromium.ts';
import { countTokens, rowsOf } from '../test/support/model-answers.ts';
import { atLeast, atMost, describeUsage, inTurns, noted, peakUnder, whole } from './measuring/figures.ts';
import { measureLimit } from './measuring/limit.ts';
import { baselineScript } from './measuring/process.ts';
import { withWorld } from './world/world.ts';

/** A first cycle over 100 feeds against the baseline's, and the prompts that each sends. */
export default function () {
  return withWorld({ feeds: 100 }, async (world) => {
    const chromium = await findChromium();
    assert.ok(chromium, `The baseline needs Chromium: ${INSTALL_CHROMIUM}.`);
    // It runs once, since nearly all of its time is fixed waiting.
    const baseline = await (await world.newBot()).posting([baselineScript('cycle.js'), chromium]);
    assert.equal(baseline.link, world.sites.lead.link);
    const baselineCalls = world.gemini.calls.splice(0);

    const [ours, limit] = await inTurns(3, [
      async () => ({ ...(await (await world.newBot()).coldCycle()), calls: world.gemini.calls.splice(0) }),
      () => measureLimit(world, 'read'),
    ]);
    const summaries = rowsOf(baselineCalls[0].prompt, 'candidates').map(({ line }) => line.split(' | ').at(-1));
    return [
      noted('Cold cycle over 100 feeds', describeUsage(ours)),
      noted('The baseline, without its browser in CPU and memory', describeUsage(baseline)),
      noted('The limit: latency and parsing alone', describeUsage(limit)),
      atLeast('Times faster than the baseline', baseline.wall / ours.wall, 4),
      atMost('Time over the limit', ours.wall / limit.wall, 3.5),
      peakUnder('Peak memory', ours, 400),
      noted('Prompts for one post', describeCalls(ours.calls)),
      noted("The baseline's prompts", describeCalls(baselineCalls)),
      noted("Of those, its candidates' summaries", `${whole(countTokens(summaries.join('')))} tokens`),
      noted("Prompt size over the baseline's", (tokensOf(ours.calls) / tokensOf(baselineCalls)).toFixed(2)),
    ];
  });
}

function tokensOf(calls) {
  return calls.reduce((sum, { inputTokens }) => sum + inputTokens, 0);
}

function describeCalls(calls) {
  return `${whole(tokensOf(calls))} tokens (${calls.map(({ task, inputTokens }) => `${task} ${whole(inputTokens)}`).join(', ')})`;
}
