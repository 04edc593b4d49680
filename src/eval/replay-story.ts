import type { Article } from '../article/page.ts';
import { editorsShare } from '../compose/post-text.ts';
import type { Cycle } from '../cycle/context.ts';
import type { CycleLog } from '../cycle/cycle-log.ts';
import { readLink } from '../cycle/fetch.ts';
import { MAX_REPORTS_TRIED } from '../cycle/select/shortlist.ts';
import { UnwritableError } from '../editor/create.ts';
import { asEarlierPost, type Copy, type EarlierPost, type Edited } from '../editor/editor.ts';
import { outletOf } from '../net/canonical.ts';
import { DAY_MS } from '../runtime/clock.ts';
import { postsSince } from '../store/history.ts';
import { leadOf } from '../stories/similarity.ts';
import { decideTold, type Relation, TELLING_STATUSES } from '../stories/told.ts';
import { verdictsOn } from '../stories/told-locally.ts';
import { dated } from './rated-selection.ts';

/** A story that the stored cycle did not write up. */
export type OtherStory = { title: string } & (
  | { kind: 'written'; url: string; copy: Edited<Copy>; follows: EarlierPost | null }
  | { kind: 'passed-over'; reason: string }
);

interface Story {
  title: string;
  links: string[];
  topic: string;
}

/** Fetches, checks and writes a story. `known` is the repeat check's result, where the replay has it already. */
export async function draftOtherStory(
  cycle: Cycle,
  stored: CycleLog,
  { title, links, topic }: Story,
  known: Relation | undefined,
): Promise<OtherStory> {
  const article = await firstReadable(cycle, links);
  if (typeof article === 'string') return { title, kind: 'passed-over', reason: `it cannot be read now (${article})` };

  const text = { title: article.title || title, lead: leadOf(article.text) };
  const history = await postsBefore(cycle, stored.startedAt);
  const candidates = stored.selection?.question.candidates ?? [];
  const others = candidates.map(({ title, summary }) => ({ title, lead: summary }));
  const tier1 = verdictsOn([text, ...others], history.map(dated), 0)(0);
  const relation = known ?? (await decideTold(text, tier1, cycle.editor)).relation;
  const follows = history.find(({ id }) => relation.kind !== 'different' && id === relation.postId) ?? null;
  if (relation.kind === 'same') return { title, kind: 'passed-over', reason: `a repeat of “${follows?.title}”` };

  const { url, description, language, siteName } = article;
  const publisher = siteName ?? outletOf(url);
  const { showsSummary: _, ...limits } = editorsShare({ headline: text.title, outlet: publisher }, cycle.settings);
  const assignment = {
    ...limits,
    article: { title: text.title, text: article.text, description, language, publisher },
    language: cycle.settings.language,
    topic,
    follows,
  };
  try {
    return { title, kind: 'written', url, copy: await cycle.editor.write(assignment), follows };
  } catch (error) {
    if (error instanceof UnwritableError) return { title, kind: 'passed-over', reason: error.message };
    throw error;
  }
}

/** The article, or what stood in the way of each link. */
async function firstReadable(cycle: Cycle, links: string[]): Promise<Article | string> {
  const reasons = new Set<string>();
  for (const link of links.slice(0, MAX_REPORTS_TRIED)) {
    const reading = await readLink(cycle, link);
    if (reading.kind === 'open') return reading.article;
    reasons.add(reading.reason);
  }
  return [...reasons].join('; ');
}

/** The history as the stored cycle had it: what was posted since cannot make its stories repeats. */
async function postsBefore({ store, settings }: Cycle, at: number): Promise<EarlierPost[]> {
  const posts = await postsSince(store, at - Math.round(settings.historyDays * DAY_MS), TELLING_STATUSES);
  return posts.filter(({ createdAt }) => createdAt < at).map((post) => asEarlierPost(post, at));
}
