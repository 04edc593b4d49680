import { topicWeights } from '../audience/feedback.ts';
import { hasBeat } from '../editor/beat/beat.ts';
import { asEarlierPost, type Choice, hoursBetween } from '../editor/editor.ts';
import { DAY_MS } from '../runtime/clock.ts';
import { shuffled } from '../runtime/random.ts';
import type { Post } from '../store/posts.ts';
import { votesByTopic } from '../store/topic-votes.ts';
import { sharesOf } from './collect/shared-links.ts';
import type { ListedReport } from './collect.ts';
import type { Cycle } from './context.ts';
import { noteSkips } from './cycle-log.ts';
import { judgeBeat } from './select/beat.ts';
import { balance, MIX_WINDOW_POSTS, type MixRules, overusedOutlets, wantedTopics } from './select/mix.ts';
import { type Shortlist, shortlist } from './select/shortlist.ts';
import type { Tracking } from './track.ts';

/** The editor sees the last day's posts, but no fewer and no more than these. */
const RECENT_POSTS_SHOWN = { least: 12, most: 60 };

/** A development that the editor has chosen. */
export interface Chosen extends Choice {
  /** Its reports, in the order in which to try them. */
  sources: ListedReport[];
}

/** Select: the editor ranks a shuffled shortlist, and the mix reorders its choices or holds some back. Best first. */
export async function selectDevelopments(cycle: Cycle, tracking: Tracking): Promise<Chosen[]> {
  const { cycleLog, settings, topics, clock, log } = cycle;
  const now = clock();
  const recent = tracking.news.posts
    .filter(({ status }) => status === 'posted' || status === 'queued' || status === 'awaiting')
    .slice(0, MIX_WINDOW_POSTS)
    .map((post) => ({ ...post, ageHours: hoursBetween(post.createdAt, now) }));
  const rules = await mixRules(cycle);
  const wanted = wantedTopics(recent, rules);

  const shares = await sharesOf(cycle, [...tracking.news.developments.keys()]);
  const fitOf = judgeBeat(cycle, tracking);
  const list = shortlist(tracking, { ...settings, now, topics, wantedTopics: wanted, shares, fitOf });
  noteSkips(cycleLog, 'group', list.passedOver);
  cycleLog.funnel.shortlisted = list.entries.length;
  if (list.entries.length === 0) return [];

  const choices = await askEditor(cycle, list, recent, wanted);
  const offers = choices.map((choice) => ({ ...choice, outlets: choice.sources.map(({ outlet }) => outlet) }));
  const { ranked, held } = balance(offers, recent, rules);
  noteSkips(
    cycleLog,
    'select',
    held.map(({ choice, reason }) => ({ url: choice.sources[0].url, title: choice.sources[0].title, reason })),
  );
  cycleLog.funnel.chosen = ranked.length;
  const editor = cycleLog.selection?.answer.by;
  log.info(
    { stage: 'select', editor, chosen: ranked.length },
    `${ranked.length} of ${list.entries.length} chosen by ${editor}`,
  );

  const overused = overusedOutlets(recent, rules);
  return ranked.map((choice) => ({ ...choice, sources: freshOutletsFirst(choice.sources, overused) }));
}

async function mixRules({ store, settings, clock }: Cycle): Promise<MixRules> {
  const now = clock();
  const votes = await votesByTopic(store, now);
  return { ...settings, topicWeights: await topicWeights(store, { now, votes, bound: settings.feedbackBound }) };
}

async function askEditor(cycle: Cycle, { entries, postsPerDay }: Shortlist, recent: Post[], wanted: string[]) {
  const { editor, cycleLog, random, clock, signal, log } = cycle;
  const { beat, keywords, exclude } = cycle.settings;
  const now = clock();
  const byId = new Map(shuffled(entries, random).map((entry, index) => [`s${index + 1}`, entry]));
  for (const [id, { sources }] of byId) cycleLog.shortlist[id] = sources.map(({ url }) => url);
  const shown = recent
    .slice(0, RECENT_POSTS_SHOWN.most)
    .filter(({ createdAt }, place) => place < RECENT_POSTS_SHOWN.least || createdAt >= now - DAY_MS);
  const question = {
    candidates: [...byId].map(([id, { candidate }]) => ({ id, ...candidate })),
    recent: shown.map((post) => asEarlierPost(post, now)),
    wantedTopics: wanted,
    postsPerDay,
    ...((hasBeat(cycle.settings) || exclude.length > 0) && { beat: { beat, keywords, exclude } }),
  };
  const answer = await editor.select(question);
  signal.throwIfAborted();
  cycleLog.selection = { question, answer };
  for (const note of answer.notes) log.warn({ stage: 'select' }, note);
  const unchosen = [...byId].filter(([id]) => !answer.value.some((choice) => choice.id === id));
  noteSkips(
    cycleLog,
    'group',
    unchosen.flatMap(([, { likelyRepeat }]) => likelyRepeat ?? []),
  );
  return answer.value.flatMap((choice) => {
    const entry = byId.get(choice.id);
    return entry ? [{ ...choice, sources: entry.sources }] : [];
  });
}

function freshOutletsFirst(reports: ListedReport[], overused: Set<string>): ListedReport[] {
  return reports.toSorted((a, b) => Number(overused.has(a.outlet)) - Number(overused.has(b.outlet)));
}
