import { loadFilters } from '../collect/filters.ts';
import { type CycleLog, readCycleLog, repeatReason, type Skip, skipKind, writtenPage } from '../cycle/cycle-log.ts';
import { whyUnwanted } from '../cycle/select/beat.ts';
import type { Services } from '../cycle/services.ts';
import { BUILT_IN, type Rating } from '../editor/editor.ts';
import { linkKey, typedLink } from '../net/canonical.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { postsByLink } from '../store/history.ts';
import { findItem } from '../store/items.ts';
import { amendmentsOf, findPost, type Post } from '../store/posts.ts';
import { listRuns } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { LINK_CLOSING_STATUSES, TELLING_STATUSES } from '../stories/told.ts';

/** About two days of cycles. An item that is older has been too stale to post for a day. */
const CYCLES_SEARCHED = 100;

interface Explanation {
  answer: string;
  /** The cycle that decided it. */
  cycleId?: string;
  /** The link's own post, or the one that it repeats. */
  postId?: string;
}

const STANDINGS: Record<Post['status'], string> = {
  posted: 'It was posted.',
  queued: 'It is in the outbox, and goes out with the next cycle that may post.',
  awaiting: 'It was drafted, and awaits approval.',
  rejected: 'It was drafted, and rejected.',
  expired: 'It was drafted, but expired before it was approved.',
  failed: 'Bluesky refused it.',
  retracted: 'It was posted, then retracted.',
  dropped: 'It was drafted, then dropped.',
};

const OBJECTIONS: Record<NonNullable<Rating['objection']>, string> = {
  'off-beat': 'it only touches on the beat (SKYDESK_BEAT, SKYDESK_KEYWORDS)',
  told: 'it reads as news that followers have been told',
  'below-bar': "it is below the bar that the day's other news sets (SKYDESK_SELECTIVITY)",
  preview: 'it reads as a preview of something yet to happen',
  analysis: 'it reads as analysis or opinion',
  live: 'it reads as a live page or a round-up',
  soft: 'it reads as soft news',
  other: 'it reads as advice, a puzzle or promotion',
};

/** Answers "why was this not posted?", for any spelling of a link. */
export async function explainLink(
  services: Pick<Services, 'store' | 'settings' | 'clock'>,
  link: string,
): Promise<Explanation> {
  const { store, settings, clock } = services;
  const url = typedLink(link);
  const key = linkKey(url);

  const post = (await postsByLink(store, [key], LINK_CLOSING_STATUSES)).get(key);
  if (post) return { answer: standingOf(post), postId: post.id, cycleId: post.runId ?? undefined };
  const decided = await explainByCycles(store, key);
  if (decided) return decided;

  const filters = await loadFilters(settings);
  const item = await findItem(store, key);
  const rejection = item ? filters.itemRejection(item) : filters.domainRejection(url);
  if (rejection) return { answer: `The filters refuse it: ${rejection.reason}` };
  if (!item) return { answer: 'None of the feeds has listed this link lately.' };
  const unwanted = await whyUnwanted(item, settings);
  if (unwanted) return { answer: `It was passed over: ${unwanted}` };
  if (item.datedAt >= clock() - settings.maxAgeHours * HOUR_MS) {
    return {
      answer: 'It was collected, but its story has not made the shortlist: other news was rated higher.',
    };
  }
  return { answer: `It never made the shortlist, and is now older than ${settings.maxAgeHours} hours.` };
}

/** What the latest cycle that met the link did with it. */
async function explainByCycles(store: Store, key: string): Promise<Explanation | undefined> {
  let setAside: Explanation | undefined;
  for (const { id } of await listRuns(store, { limit: CYCLES_SEARCHED })) {
    const cycleLog = await readCycleLog(store, id);
    const found = cycleLog && (await explainInCycle(store, cycleLog, key));
    if (!found) continue;
    const { isSetAside, ...explanation } = found;
    // A link that is set aside is listed with its old reason. Only the cycle that gave it knows which post was meant.
    if (isSetAside) setAside ??= { ...explanation, cycleId: id };
    else return setAside && !explanation.postId ? setAside : { ...explanation, cycleId: id };
  }
  return setAside;
}

/** A cycle's log tells how things stood then, so each post that it names is looked up again. */
async function explainInCycle(
  store: Store,
  cycleLog: CycleLog,
  key: string,
): Promise<(Explanation & { isSetAside?: boolean }) | undefined> {
  const isThisLink = (url: string): boolean => linkKey(url) === key;
  const written = cycleLog.dryRun ? undefined : await latestVersion(store, cycleLog.post?.id);
  if (written?.url && isThisLink(written.url)) return { answer: standingOf(written), postId: written.id };

  const skip = cycleLog.skipped.findLast(({ url }) => isThisLink(url));
  if (skip) {
    const post = await latestVersion(store, skip.postId);
    if (post && skipKind(skip) === 'same-link') return { answer: standingOf(post), postId: post.id };
    const isSetAside = skipKind(skip) === 'set-aside';
    return { answer: `It was passed over: ${currentReason(skip, post)}`, postId: post?.id, isSetAside };
  }
  const page = cycleLog.pages.find(({ url }) => isThisLink(url));
  if (page && page.access !== 'free') return { answer: `Its page was ${page.access}: ${page.signal}` };
  const id = page?.candidateId ?? Object.entries(cycleLog.shortlist).find(([, links]) => links.some(isThisLink))?.[0];
  if (id === undefined) return undefined;

  const fate = candidateFate(cycleLog, id);
  if (written && writtenPage(cycleLog)?.candidateId === id) {
    return { answer: `${fate} ${standingOf(written, 'That report')}`, postId: written.id };
  }
  const otherSkip = cycleLog.skipped.findLast(({ reason, postId }) => postId && fate.endsWith(reason));
  const post = await latestVersion(store, otherSkip?.postId);
  if (!otherSkip || !post) return { answer: fate };
  return { answer: fate.slice(0, -otherSkip.reason.length) + currentReason(otherSkip, post), postId: post.id };
}

/** The post, or the one that has replaced it. */
async function latestVersion(store: Store, id: string | undefined): Promise<Post | undefined> {
  const post = id === undefined ? undefined : await findPost(store, id);
  if (post?.status !== 'retracted') return post;
  const replacement = (await amendmentsOf(store, post.id)).find(({ replacesId, uri }) => replacesId && uri);
  return replacement ? latestVersion(store, replacement.id) : post;
}

function standingOf({ status, reason, forgottenAt }: Post, subject = 'It'): string {
  const forgotten = forgottenAt !== null && 'It has since been forgotten, so its story may be posted again.';
  return [STANDINGS[status].replace(/^It/, subject), reason, forgotten].filter(Boolean).join(' ');
}

/** Why a report was passed over on account of a post, given what has become of that post. */
function currentReason({ reason }: Skip, post: Post | undefined): string {
  if (!post) return reason;
  const earlier = `“${post.title || post.url}”`;
  if (post.forgottenAt !== null || !TELLING_STATUSES.includes(post.status)) {
    const change = post.forgottenAt === null ? 'never went out' : 'has since been forgotten';
    return `it was taken for the story of ${earlier}, which ${change} and no longer counts as told.`;
  }
  const kind = skipKind({ reason });
  if (kind === 'same-link' || kind === 'same-story') return repeatReason(post, 'the same story');
  const isWaitOver = kind === 'early-update' && post.status !== 'awaiting' && post.status !== 'queued';
  return isWaitOver ? `it is an update, and waited for ${earlier}, which no longer holds it back.` : reason;
}

/** What became of a story that the editor saw. */
export function candidateFate(cycleLog: CycleLog, id: string): string {
  const { selection, shortlist, skipped, post } = cycleLog;
  if (!selection) return `Its story was shortlisted, but the cycle ended first. ${cycleLog.reason}`;
  const place = selection.answer.value.findIndex((choice) => choice.id === id) + 1;
  if (place === 0) {
    // The log of an older release has no ratings.
    const objection = selection.question.candidates.find((candidate) => candidate.id === id)?.rating?.objection;
    const why = selection.answer.by === BUILT_IN && objection ? `: ${OBJECTIONS[objection]}` : '';
    return `Its story was shortlisted, but ${selection.answer.by} did not choose it${why}.`;
  }
  const chosen = `Its story was choice ${place} of ${selection.answer.by}`;
  const page = writtenPage(cycleLog);
  if (page?.candidateId === id) {
    return `${chosen}, and was written up from ${post?.url ?? page.url}${cycleLog.dryRun ? ' in a dry run' : ''}.`;
  }
  const skip = skipped.findLast(({ stage, url }) => stage !== 'collect' && shortlist[id]?.includes(url));
  return skip ? `${chosen}, but was passed over: ${skip.reason}` : `${chosen}; another story came first.`;
}
