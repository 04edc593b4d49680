import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withServices } from '../../app/services.ts';
import type { Configuration } from '../../config/load.ts';
import { checkReport } from '../../cycle/check.ts';
import { screenItems, trackingMs } from '../../cycle/collect.ts';
import { type Cycle, prepareCycle } from '../../cycle/context.ts';
import { startCycleLog } from '../../cycle/cycle-log.ts';
import { postingObjection } from '../../cycle/publish/pace.ts';
import { type Chosen, selectDevelopments } from '../../cycle/select.ts';
import { type Tracking, trackStories } from '../../cycle/track.ts';
import { topicsFor } from '../../editor/built-in/classify.ts';
import { loadPrompts } from '../../editor/prompts.ts';
import type { ModelCall } from '../../llm/call.ts';
import type { ChainOptions } from '../../llm/options.ts';
import { silentLog } from '../../runtime/log.ts';
import type { Item } from '../../store/items.ts';
import { prunePlacements } from '../../store/placements.ts';
import { addPosts, type LinkedPost, type Post, sparsePost } from '../../store/posts.ts';
import { leadOf } from '../../stories/similarity.ts';
import { createContender } from '../contender.ts';
import { createPassedOver, type PassedOver } from './passed-over.ts';

/** The days to live through. */
export interface Past {
  /** An item is on offer from when it was first seen. */
  items: Item[];
  /** What followers had been told before the first cycle. */
  posts: LinkedPost[];
  /** When each cycle runs. */
  times: number[];
}

export interface SimulatedPost {
  at: number;
  item: Item;
  /** The editor's. */
  reason: string;
  /** The headline of the post that it quotes. */
  updates: string | null;
}

export interface Simulation {
  editor: string;
  posts: SimulatedPost[];
  passedOver: PassedOver[];
  /** Whether the settings' filters let an item be linked. */
  isLinkable(item: Item): boolean;
  calls: ModelCall[];
  /** Why no model answered, for each cycle in which none did. */
  failures: string[];
}

/** The shuffle is fixed, so that a second run asks the same questions and finds their replies in the cache. */
const SEED = 1;

/**
 * Runs a cycle's own stages from Track to Check at each of the times, on a store that is thrown away.
 * No page is fetched, so each report's summary stands in for its page, and no post is written.
 */
export async function simulate(
  configuration: Configuration,
  past: Past,
  models: ChainOptions | undefined,
): Promise<Simulation> {
  const stateDir = await mkdtemp(join(tmpdir(), 'skydesk-backtest-'));
  const settings = { seed: SEED, ...configuration.settings, stateDir, databaseUrl: undefined };
  let now = 0;
  const options = { log: silentLog, clock: () => now, destinations: [] };

  return withServices({ ...configuration, settings }, options, async (services) => {
    const prepared = await prepareCycle(services, false);
    const topics = topicsFor(settings, past.items);
    const contender = createContender({ settings, prompts: await loadPrompts(settings.promptsDir), topics, models });
    const newestFirst = past.items.toSorted((one, other) => other.datedAt - one.datedAt);
    const passedOver = createPassedOver();
    const run: Pick<Simulation, 'posts' | 'calls' | 'failures'> = { posts: [], calls: [], failures: [] };
    await addPosts(services.store, past.posts);

    for (now of past.times) {
      if (await postingObjection(services)) continue;
      const { editor, chain } = contender.sit();
      const cycle = { ...prepared, topics, editor, chain, cycleLog: startCycleLog(now, false) };
      const since = now - trackingMs(settings);
      const items = newestFirst.filter(({ firstSeenAt, datedAt }) => firstSeenAt <= now && datedAt >= since);
      await prunePlacements(services.store, since);
      const tracking = await trackStories(cycle, await screenItems(cycle, items));
      const post = await postFirstUntold(cycle, tracking, await selectDevelopments(cycle, tracking));
      passedOver.note(cycle.cycleLog, tracking, post?.item);
      run.posts.push(...(post ? [post] : []));
      run.calls.push(...(chain?.calls ?? []));
      run.failures.push(...(chain?.failure ? [chain.failure] : []));
    }
    const isLinkable = (item: Item) => !prepared.filters.itemRejection(item);
    return { ...run, editor: contender.name, passedOver: passedOver.best(), isLinkable };
  }).finally(() => rm(stateDir, { recursive: true, force: true }));
}

async function postFirstUntold(cycle: Cycle, tracking: Tracking, chosen: Chosen[]): Promise<SimulatedPost | undefined> {
  for (const choice of chosen) {
    const [source] = choice.sources;
    if (!source) continue;
    const { key, url, title, summary: text } = source;
    const check = await checkReport(cycle, tracking, { source, article: { url, title, text }, linkKeys: [key] });
    if (check.kind === 'held') continue;
    const at = cycle.clock();
    await addPosts(cycle.store, [{ post: postOn(source, choice, check.follows, at), linkKeys: [key] }]);
    return { at, item: source, reason: choice.reason, updates: check.follows?.title ?? null };
  }
  return undefined;
}

function postOn(
  { url, title, summary, outlet }: Item,
  { topic, tone }: Chosen,
  follows: Post | null,
  at: number,
): Post {
  const id = `backtest-${at}`;
  const story = { storyId: follows?.storyId ?? id, quotesId: follows?.id ?? null };
  const made = { id, status: 'posted', origin: 'cycle', createdAt: at, postedAt: at } as const;
  return sparsePost({ ...made, ...story, url, title, lead: leadOf(summary), outlet, topic, tone });
}
