import { barAmong, rate, weighReports } from '../editor/built-in/rating.ts';
import type { Candidate, EarlierPost, Selection } from '../editor/editor.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { followNews } from '../stories/news.ts';
import { createToldCheck } from '../stories/told-locally.ts';

/** As a case file gives it, or the report of a cycle from a release that did not rate its candidates. */
export interface BareSelection extends Pick<Selection, 'recent' | 'wantedTopics'> {
  candidates: Omit<Candidate, 'rating' | 'follows' | 'brokeHoursAgo'>[];
}

/** More outlets than this make no difference to a rating. */
const MAX_OUTLETS = 30;

/** A post of a case, which has an age but no date, for a clock that stands at zero. */
export function dated<P extends EarlierPost>(post: P): P & { createdAt: number } {
  return { ...post, createdAt: -post.ageHours * HOUR_MS };
}

/** A stored cycle's question, with the ratings that an older report lacks. */
export function currentSelection(stored: Selection | BareSelection): Selection {
  return 'postsPerDay' in stored ? stored : ratedSelection(stored);
}

/** Rates the candidates as a cycle would, taking each outlet to have reported its candidate in the same words. */
export function ratedSelection({ candidates, recent, wantedTopics }: BareSelection): Selection {
  const reports = candidates.flatMap((candidate) =>
    Array.from({ length: Math.min(MAX_OUTLETS, candidate.outlets) }, (_, outlet) => {
      const { id, title, summary: lead, feedTopic: topic, ageHours } = candidate;
      const text = { title, lead, topic, url: '', datedAt: -ageHours * HOUR_MS };
      return {
        ...text,
        key: `${id} ${outlet}`,
        outlet: `outlet ${outlet}`,
        candidate,
        shares: outlet ? 0 : candidate.shares,
      };
    }),
  );
  const placements = new Map(reports.map(({ key, candidate: { id } }) => [key, { storyId: id, developmentId: id }]));
  const news = followNews({ reports, posts: recent.map(dated), placements, now: 0 });
  const checkTold = createToldCheck(news);
  const weighed = weighReports(news, {
    now: 0,
    maxAgeMs: Number.POSITIVE_INFINITY,
    sharesOf: ({ shares }) => shares,
    isAskedFor: ({ topic }) => topic !== null && wantedTopics.includes(topic),
  });
  const bar = barAmong(weighed, 0, 'normal');

  const rated = candidates.flatMap((candidate) => {
    const best = weighed.find(({ report }) => report.candidate === candidate);
    if (!best) return [];
    const { verdict, rating } = rate(best, checkTold(best.tracked), { bar, now: 0 });
    const follows = recent.find(({ id }) => verdict.guess.kind !== 'different' && id === verdict.guess.postId) ?? null;
    return { ...candidate, brokeHoursAgo: candidate.ageHours, follows, rating };
  });
  return { candidates: rated, recent, wantedTopics, postsPerDay: null };
}
