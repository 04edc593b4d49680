import { loadFilters } from '../collect/filters.ts';
import { whyUnwanted } from '../cycle/beat.ts';
import { type CycleReport, readReport, writtenPage } from '../cycle/report.ts';
import type { Services } from '../cycle/services.ts';
import { BUILT_IN, type Rating } from '../editor/editor.ts';
import { linkKey, webUrl } from '../net/canonical.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { InputError } from '../runtime/errors.ts';
import { postsByLink } from '../store/history.ts';
import { findItem } from '../store/items.ts';
import type { Post } from '../store/posts.ts';
import { listRuns } from '../store/runs.ts';
import { LINK_CLOSING_STATUSES } from '../stories/told.ts';

/** Two days at the usual pace, by when an item has been stale for one. */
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
  const url = (
    webUrl(link.trim()) ?? (/^[\w-]+(\.[\w-]+)+\//.test(link) ? webUrl(`https://${link.trim()}`) : undefined)
  )?.href;
  if (!url) throw new InputError('That is not a web link. Give one that starts with https:// or http://.');
  const key = linkKey(url);

  const post = (await postsByLink(store, [key], LINK_CLOSING_STATUSES)).get(key);
  if (post) {
    const answer = [STANDINGS[post.status], post.reason].filter(Boolean).join(' ');
    return { answer, postId: post.id, cycleId: post.runId ?? undefined };
  }
  for (const { id } of await listRuns(store, { limit: CYCLES_SEARCHED })) {
    const report = await readReport(store, id);
    const explanation = report && explainInCycle(report, key);
    if (explanation) return { ...explanation, cycleId: id };
  }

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

function explainInCycle(report: CycleReport, key: string): Explanation | undefined {
  const isThisLink = (url: string): boolean => linkKey(url) === key;
  const skip = report.skipped.findLast(({ url }) => isThisLink(url));
  if (skip) return { answer: `It was passed over: ${skip.reason}`, postId: skip.postId };
  const page = report.pages.find(({ url }) => isThisLink(url));
  if (page && page.access !== 'free') return { answer: `Its page was ${page.access}: ${page.signal}` };
  const id = page?.candidateId ?? Object.entries(report.shortlist).find(([, links]) => links.some(isThisLink))?.[0];
  return id === undefined ? undefined : { answer: candidateFate(report, id) };
}

/** What became of a story that the editor saw. */
export function candidateFate(report: CycleReport, id: string): string {
  const { selection, shortlist, skipped, post } = report;
  if (!selection) return `Its story was shortlisted, but the cycle ended first. ${report.reason}`;
  const place = selection.answer.value.findIndex((choice) => choice.id === id) + 1;
  if (place === 0) {
    // The report of an older release has no ratings.
    const objection = selection.question.candidates.find((candidate) => candidate.id === id)?.rating?.objection;
    const why = selection.answer.by === BUILT_IN && objection ? `: ${OBJECTIONS[objection]}` : '';
    return `Its story was shortlisted, but ${selection.answer.by} did not choose it${why}.`;
  }
  const chosen = `Its story was choice ${place} of ${selection.answer.by}`;
  const page = writtenPage(report);
  if (page?.candidateId === id) {
    return `${chosen}, and was written up from ${post?.url ?? page.url}${report.dryRun ? ' in a dry run' : ''}.`;
  }
  const skip = skipped.findLast(({ stage, url }) => stage !== 'collect' && shortlist[id]?.includes(url));
  return skip ? `${chosen}, but was passed over: ${skip.reason}` : `${chosen}; another story came first.`;
}
