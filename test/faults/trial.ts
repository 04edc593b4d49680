import { isDeepStrictEqual } from 'node:util';
import { MINUTE_MS } from '../../src/runtime/clock.ts';
import { seededRandom } from '../../src/runtime/random.ts';
import { TREATY, VACCINE } from '../support/news.ts';
import { startBot } from './bot.ts';
import { deliverHung, inflict, refusedWrites } from './inflict.ts';

/** Longer than the rate limits that the proxy states. */
const BETWEEN_RUNS_MS = 2 * MINUTE_MS;

/**
 * Two outlets report one story, and the trial's faults strike the runs that try to post it. One good run must then
 * leave exactly one post on each network and a history that agrees, and a second must change nothing.
 */
export async function runTrial(servers, trial) {
  const random = seededRandom(trial.seed);
  const bot = await startBot(servers, trial);
  try {
    const { stories } = bot;
    if (bot.has('earlierPost')) {
      stories.push(bot.offer([VACCINE]));
      await bot.inProcess().ended;
    }
    stories.push(bot.offer([TREATY, TREATY.again]));

    const fired = [];
    for (const fault of trial.faults) {
      if (await inflict(bot, fault, random)) fired.push(fault);
      bot.skip(BETWEEN_RUNS_MS);
    }

    // A request that hung lands before the next run, just ahead of that run's write, or after it.
    const lateness = Math.floor(random() * 3);
    if (lateness === 0) await deliverHung(bot);
    if (lateness === 1) bot.proxy.fail('putRecord', { before: () => deliverHung(bot) });
    const next = await goodRun(bot, bot.start);
    const lost = (await postsPerStory(bot, stories)).filter((count) => count === 0).length;
    const disagreements = await audit(bot, trial);

    await deliverHung(bot);
    bot.skip(BETWEEN_RUNS_MS);
    const last = await goodRun(bot, bot.inProcess);
    const duplicates = (await postsPerStory(bot, stories)).reduce((sum, count) => sum + Math.max(0, count - 1), 0);
    const problems = [
      ...bot.problems,
      ...new Set([...disagreements, ...(await audit(bot, trial))]),
      ...[next, last]
        .filter(({ outcome }) => outcome !== 'posted' && outcome !== 'nothing-to-post')
        .map(({ outcome, reason }) => `A run without faults ended as ${outcome}: ${reason}`),
    ];
    return { fired, duplicates, lost, problems, runs: bot.runs };
  } finally {
    await bot.close();
  }
}

/** A store that has yet to learn of the refusal spends one run on drafting that post, and must not spend a second. */
async function goodRun(bot, start) {
  const before = refusedWrites(bot);
  const ending = await start().ended;
  if (ending.outcome !== 'failed' || refusedWrites(bot) === before) return ending;
  bot.skip(BETWEEN_RUNS_MS);
  return start().ended;
}

/** How many posts each story has on each network, as the servers tell it. */
async function postsPerStory({ account, mastodon }, stories) {
  const onBluesky = (await account.posts()).map(({ value }) => JSON.stringify(value.embed));
  const networks = [onBluesky, ...(mastodon ? [mastodon.statuses.map(({ text }) => text)] : [])];
  return networks.flatMap((posts) =>
    stories.map((links) => posts.filter((post) => links.some((link) => post.includes(link))).length),
  );
}

async function audit(bot, { faults }) {
  const records = await bot.account.posts();
  const history = (await bot.rows('posts')).filter(
    ({ status, url }) => status !== 'dropped' && !(status === 'failed' && url === bot.refused?.link),
  );
  const versions = (posts) => posts.map(({ uri, cid }) => `${uri} ${cid}`).sort();
  const open = (await bot.rows('deliveries')).filter(({ state }) => state === 'pending' || state === 'sending');
  const gates = await bot.account.records('app.bsky.feed.threadgate');
  // A new store cannot tell a post whose reply rules are still owed from one that was made by hand.
  const owesGates = bot.has('gated') && !faults.some(({ kind }) => kind === 'volume lost');
  // Mastodon does not wait for Bluesky, and only the store knows that it has had a post which Bluesky never took.
  const refusedOnMastodon = (bot.mastodon?.statuses ?? []).filter(
    ({ text }) => bot.refused && text.includes(bot.refused.link),
  );
  const hasKeptStore = !faults.some(({ step }) => step === 'store');
  return [
    !isDeepStrictEqual(versions(history), versions(records)) && 'The history and the account hold different posts.',
    history.some(({ status }) => status !== 'posted') && 'The history has a post that is neither posted nor dropped.',
    refusedOnMastodon.length > 1 && hasKeptStore && 'Mastodon has the post that Bluesky refused more than once.',
    open.length > 0 && 'A delivery is still open.',
    owesGates && gates.length !== records.length && 'A post lacks its reply rules.',
    records.some(({ value }) => !value.embed.external?.thumb) && 'A post lacks its thumbnail.',
  ].filter(Boolean);
}
