import { topicWeights } from '../audience/feedback.ts';
import type { Choice, EarlierPost } from '../editor/editor.ts';
import { shuffled } from '../runtime/random.ts';
import type { Post } from '../store/posts.ts';
import { votesByTopic } from '../store/topic-votes.ts';
import type { Cycle } from './context.ts';
import type { Lineup, Report, Story } from './lineup.ts';
import { balance, MIX_WINDOW_POSTS, type MixRules, overusedOutlets, wantedTopics } from './mix.ts';
import { noteSkips } from './report.ts';
import { sharesOf } from './shared-links.ts';
import { type Entry, hoursBetween, shortlist } from './shortlist.ts';

/** How many of the latest posts the editor sees, so as to pick something unlike them. */
const RECENT_POSTS_SHOWN = 12;

export interface ChosenStory extends Choice {
  story: Story;
  /** Its reports, in the order in which to try them. */
  sources: Report[];
}

/** Select: the editor ranks a shuffled shortlist, and the mix has its say. Best first. */
export async function selectStories(cycle: Cycle, lineup: Lineup): Promise<ChosenStory[]> {
  const { report, topics, clock, log } = cycle;
  const now = clock();
  const recent = lineup.history
    .filter(({ status }) => status === 'posted' || status === 'queued' || status === 'awaiting')
    .slice(0, MIX_WINDOW_POSTS)
    .map((post) => ({ ...post, ageHours: hoursBetween(post.createdAt, now) }));
  const rules = await mixRules(cycle);
  const wanted = wantedTopics(recent, rules);

  const shares = await sharesOf(cycle, lineup);
  const { entries, repeats } = shortlist(lineup, { now, topics, wantedTopics: wanted, shares });
  noteSkips(report, 'group', repeats);
  report.funnel.shortlisted = entries.length;
  if (entries.length === 0) return [];

  const choices = await askEditor(cycle, entries, recent, wanted);
  const offers = choices.map((choice) => ({ ...choice, outlets: choice.story.reports.map(({ outlet }) => outlet) }));
  const { ranked, held } = balance(offers, recent, rules);
  for (const { choice, reason } of held) {
    const [{ url, title }] = choice.story.reports;
    noteSkips(report, 'select', [{ url, title, reason }]);
  }
  report.funnel.chosen = ranked.length;
  const editor = report.selection?.answer.by;
  log.info(
    { stage: 'select', editor, chosen: ranked.length },
    `${ranked.length} of ${entries.length} chosen by ${editor}`,
  );

  const overused = overusedOutlets(recent, rules);
  return ranked.map((choice) => ({ ...choice, sources: freshOutletsFirst(choice.story.reports, overused) }));
}

async function mixRules({ store, settings, clock }: Cycle): Promise<MixRules> {
  const now = clock();
  const votes = await votesByTopic(store, now);
  return { ...settings, topicWeights: await topicWeights(store, { now, votes, bound: settings.feedbackBound }) };
}

async function askEditor(
  cycle: Cycle,
  entries: Entry[],
  recent: Post[],
  wanted: string[],
): Promise<(Choice & { story: Story })[]> {
  const { editor, report, random, clock, signal, log } = cycle;
  const byId = new Map(shuffled(entries, random).map((entry, index) => [`s${index + 1}`, entry]));
  for (const [id, { story }] of byId) report.shortlist[id] = story.reports.map(({ url }) => url);
  const question = {
    candidates: [...byId].map(([id, { candidate }]) => ({ id, ...candidate })),
    recent: recent.slice(0, RECENT_POSTS_SHOWN).map((post) => asEarlierPost(post, clock())),
    wantedTopics: wanted,
  };
  const answer = await editor.select(question);
  signal.throwIfAborted();
  report.selection = { question, answer };
  for (const note of answer.notes) log.warn({ stage: 'select' }, note);
  return answer.value.flatMap((choice) => {
    const entry = byId.get(choice.id);
    return entry ? [{ ...choice, story: entry.story }] : [];
  });
}

function freshOutletsFirst(reports: Report[], overused: Set<string>): Report[] {
  return reports.toSorted((a, b) => Number(overused.has(a.outlet)) - Number(overused.has(b.outlet)));
}

export function asEarlierPost({ id, title, lead, createdAt }: Post, now: number): EarlierPost {
  return { id, title, lead, ageHours: hoursBetween(createdAt, now) };
}
