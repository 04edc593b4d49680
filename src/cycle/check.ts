import { asEarlierPost, BUILT_IN } from '../editor/editor.ts';
import { countUpdates, postsByLink } from '../store/history.ts';
import type { Post } from '../store/posts.ts';
import { leadOf, type NewsText } from '../stories/similarity.ts';
import { decideTold, LINK_CLOSING_STATUSES, TELLING_STATUSES, type Verdict, verdictWithPage } from '../stories/told.ts';
import type { ListedReport } from './collect.ts';
import type { Cycle } from './context.ts';
import { earlyUpdateReason, noteSkips, repeatReason } from './cycle-log.ts';
import { setAside, setAsideIfRepeated } from './set-aside.ts';
import type { Tracking } from './track.ts';

/** A report whose page has been read. */
export interface ReadReport {
  source: ListedReport;
  article: { url: string; title: string; text: string };
  /** The identities of every link that leads to it. */
  linkKeys: string[];
}

/** `follows` is the post to quote, when the report is an update. */
export type Check = { kind: 'untold'; follows: Post | null } | Held;

interface Held {
  kind: 'held';
  by: Post;
  reason: string;
  /** The answer may be otherwise in the next cycle, as when a model could not answer or a draft is still waiting. */
  mayChange?: boolean;
}

/** Check: now that its real link and text are known, is the report something that followers have been told? */
export async function checkReport(cycle: Cycle, tracking: Tracking, read: ReadReport): Promise<Check> {
  const check = (await byLink(cycle, read)) ?? (await byText(cycle, tracking, read));
  if (check.kind === 'untold') {
    cycle.log.info({ stage: 'check' }, check.follows ? `An update to “${check.follows.title}”` : 'Not posted before');
    return check;
  }
  // Only this report is set aside. Another report of the same development may still have something new.
  const { url, title, key } = read.source;
  noteSkips(cycle.cycleLog, 'check', [{ url, title, reason: check.reason, postId: check.by.id }]);
  cycle.log.info({ stage: 'check', url }, `Passed over: ${check.reason}`);
  if (check.mayChange) await setAsideIfRepeated(cycle, key, check.reason);
  else await setAside(cycle, [key], check.reason);
  return check;
}

async function byLink({ store }: Cycle, { linkKeys }: ReadReport): Promise<Held | undefined> {
  const [post] = (await postsByLink(store, linkKeys, LINK_CLOSING_STATUSES)).values();
  return post && { kind: 'held', by: post, reason: repeatReason(post, 'this link'), mayChange: isWaiting(post) };
}

async function byText(cycle: Cycle, tracking: Tracking, { source, article }: ReadReport): Promise<Check> {
  const { editor, cycleLog, clock, signal, chain } = cycle;
  const page = { title: article.title, lead: leadOf(article.text) };
  const local = localVerdict(tracking, source, page);
  const nearest = local.nearest.map((post) => asEarlierPost(post, clock()));
  const { relation, tier2 } = await decideTold(page, { ...local, nearest }, editor);
  signal.throwIfAborted();
  if (tier2) cycleLog.comparisons.push({ url: article.url, ...tier2 });

  if (relation.kind === 'different') return { kind: 'untold', follows: null };
  const post = local.nearest.find(({ id }) => id === relation.postId);
  if (!post) throw new Error(`The editor matched ${relation.postId}, a post that it was not shown.`);
  if (relation.kind === 'update') return asUpdate(cycle, tracking, post);
  const mayChange = isWaiting(post) || (chain !== undefined && tier2?.answer.by === BUILT_IN);
  return { kind: 'held', by: post, reason: repeatReason(post, 'the same story'), mayChange };
}

/** A waiting post may still expire or be dropped, and then followers will not have been told its news. */
function isWaiting({ status }: Post): boolean {
  return status === 'queued' || status === 'awaiting';
}

function localVerdict({ news, checkTold, verdicts }: Tracking, source: ListedReport, page: NewsText): Verdict<Post> {
  const { key, outlet, datedAt, url, topic } = source;
  const verdictOn = (text: NewsText) => checkTold({ ...news.read({ url, topic, ...text }, datedAt), key, outlet });
  return verdictWithPage(verdicts.get(key) ?? verdictOn(source), verdictOn(page), source.lead !== '');
}

/** An update quotes the latest post on its story. If followers can see none, it goes out by itself. */
async function asUpdate({ store, settings }: Cycle, { news }: Tracking, matched: Post): Promise<Check> {
  const story = news.posts.filter(({ storyId }) => storyId === matched.storyId);
  const waiting = story.find(isWaiting);
  if (waiting) return { kind: 'held', by: waiting, reason: earlyUpdateReason(waiting), mayChange: true };
  const limit = settings.maxUpdatesPerStory;
  if (limit !== undefined && (await countUpdates(store, matched.storyId, TELLING_STATUSES)) >= limit) {
    return { kind: 'held', by: matched, reason: `an update to “${matched.title}”, which is at its limit of ${limit}` };
  }
  return { kind: 'untold', follows: story.find(({ status }) => status === 'posted') ?? null };
}
