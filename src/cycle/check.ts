import type { Article } from '../article/page.ts';
import { BUILT_IN } from '../editor/editor.ts';
import { decideRepeat, leadOf } from '../editor/repeat-check.ts';
import { linkKey } from '../net/canonical.ts';
import { countUpdates, postsByLink } from '../store/history.ts';
import type { Post } from '../store/posts.ts';
import type { RepeatVerdict } from '../stories/repeats.ts';
import type { Cycle } from './context.ts';
import type { Fetched } from './fetch.ts';
import { type Lineup, repeatReason } from './lineup.ts';
import { noteSkips } from './report.ts';
import { asEarlierPost, type ChosenStory } from './select.ts';
import { setAside, setAsideIfRepeated } from './set-aside.ts';

const MIN_SLUG_WORDS = 3;

/** `follows` is the earlier post when the article is an update to it. */
export type Check = { kind: 'fresh'; follows: Post | null } | Repeat;

interface Repeat {
  kind: 'repeat';
  of: Post;
  reason: string;
  /** A model that could not answer now may tell otherwise in the next cycle. */
  isGuess?: boolean;
}

/** Check: is the article, now that its real link and text are known, something that followers have seen? */
export async function checkArticle(
  cycle: Cycle,
  lineup: Lineup,
  chosen: ChosenStory,
  fetched: Fetched,
): Promise<Check> {
  const check = (await byLink(cycle, fetched)) ?? (await byText(cycle, lineup, chosen, fetched));
  if (check.kind === 'fresh') {
    cycle.log.info({ stage: 'check' }, check.follows ? `An update to “${check.follows.title}”` : 'Not posted before');
    return check;
  }
  const { url, title, key } = fetched.source;
  noteSkips(cycle.report, 'check', [{ url, title, reason: check.reason, postId: check.of.id }]);
  cycle.log.info({ stage: 'check', url }, `Passed over: ${check.reason}`);
  if (check.isGuess) await setAsideIfRepeated(cycle, key, check.reason);
  else
    await setAside(
      cycle,
      chosen.sources.map((source) => source.key),
      check.reason,
    );
  return check;
}

/** The identities of an article's links: the feed's, the resolved one, and the page's own. */
export function linkKeysOf({ source, article }: Fetched): string[] {
  const { canonicalUrl } = article;
  const canonical = canonicalUrl && namesOneArticle(canonicalUrl, article) ? [canonicalUrl] : [];
  return [...new Set([source.key, ...[source.url, article.url, ...canonical].map(linkKey)])];
}

/** Some sites give every page their home or section page as canonical. An article's own has its number or its words. */
function namesOneArticle(canonicalUrl: string, { url, title }: Article): boolean {
  const partsOf = (text: string) => new Set(text.toLowerCase().match(/\d{5,}|\p{L}{4,}/gu));
  const lastStepOf = (link: string) => new URL(link).pathname.split('/').findLast(Boolean) ?? '';
  const own = partsOf(`${lastStepOf(url)} ${title}`);
  const shared = [...partsOf(lastStepOf(canonicalUrl))].filter((part) => own.has(part));
  return shared.some((part) => /^\d/.test(part)) || shared.length >= MIN_SLUG_WORDS;
}

async function byLink({ store }: Cycle, fetched: Fetched): Promise<Repeat | undefined> {
  const [post] = (await postsByLink(store, linkKeysOf(fetched))).values();
  return post && { kind: 'repeat', of: post, reason: repeatReason(post, 'this link') };
}

async function byText(cycle: Cycle, lineup: Lineup, { story }: ChosenStory, { article }: Fetched): Promise<Check> {
  const { editor, report, clock, signal, chain } = cycle;
  const text = { title: article.title, lead: leadOf(article.text) };
  const tier1 = suspecting(story.coveredBy, lineup.checkLocally(text, story.reports), lineup.isGroupingTrusted);
  const shortlist = tier1.shortlist.map((post) => asEarlierPost(post, clock()));
  const { relation, tier2 } = await decideRepeat(text, { ...tier1, shortlist }, editor);
  signal.throwIfAborted();
  if (tier2) report.comparisons.push({ url: article.url, ...tier2 });

  if (relation.kind === 'different') return { kind: 'fresh', follows: null };
  const post = tier1.shortlist.find(({ id }) => id === relation.postId);
  if (!post) throw new Error(`The editor matched ${relation.postId}, a post that it was not shown.`);
  const repeat: Repeat = { kind: 'repeat', of: post, reason: repeatReason(post, 'the same story') };
  if (relation.kind === 'same') return { ...repeat, isGuess: chain !== undefined && tier2?.answer.by === BUILT_IN };
  return post.status === 'posted' ? withinUpdateLimit(cycle, post) : repeat;
}

/** A story that was grouped with a posted link is never taken for new on its text alone. */
function suspecting(post: Post | undefined, tier1: RepeatVerdict<Post>, isLikely: boolean): RepeatVerdict<Post> {
  if (!post || tier1.verdict === 'duplicate') return tier1;
  const isListed = tier1.shortlist.some(({ id }) => id === post.id);
  const shortlist = isListed ? tier1.shortlist : [post, ...tier1.shortlist.slice(0, -1)];
  return { ...tier1, verdict: 'unsure', likelyRepeat: tier1.likelyRepeat || isLikely, shortlist };
}

async function withinUpdateLimit({ store, settings }: Cycle, post: Post): Promise<Check> {
  const limit = settings.maxUpdatesPerStory;
  if (limit === undefined || (await countUpdates(store, post.storyId)) < limit) return { kind: 'fresh', follows: post };
  return { kind: 'repeat', of: post, reason: `an update to “${post.title}”, which is at its limit of ${limit}` };
}
