import { createWorthSigns } from '../editor/built-in/worth.ts';
import { isLater } from '../eval/days.ts';
import type { RelationKind, Weights, Worth } from '../learned/weights.ts';
import { DAY_MS, HOUR_MS } from '../runtime/clock.ts';
import { type Random, seededRandom } from '../runtime/random.ts';
import { createPostSearch } from '../stories/nearest-posts.ts';
import { developmentsOf, type News } from '../stories/news.ts';
import { worthComparing } from '../stories/told-locally.ts';
import type { Development, Tracked } from '../stories/tracking.ts';
import { cyclesOf, isTold, type LabelledPost, postOn, worthOf } from './cycles.ts';
import type { Example } from './fit.ts';
import { type LabelledReport, relationBetween } from './periods.ts';
import type { Scenario } from './scenarios.ts';

export interface TimelineExamples {
  worth: Example<Worth>[];
  told: Example<RelationKind>[];
}

interface Fresh {
  tracked: Tracked;
  report: LabelledReport;
  development: Development;
}

/** A cycle runs this often, and makes one post for each hour. */
const STEP_HOURS = 3;
/** A report is met in many cycles. These are its chances of becoming an example in its first, and in each later one. */
const SAMPLED = { first: 1, later: 0.25 };
/** Reports that are plainly not news are never in the running, so few of them are needed. */
const UNLIKELY = { newsChance: 0.15, sampled: 0.1 };
/** So that the examples do not all come from the one best timeline. */
const RANKING_NOISE = 1.5;

/** Lives through a scenario, posting as an editor who knew the labels might, and notes each decision on the way. */
export function timelineExamples(scenario: Scenario, network: Weights['track']): TimelineExamples {
  const examples: TimelineExamples = { worth: [], told: [] };
  const random = seededRandom(scenario.reports.length);
  const posts: LabelledPost[] = [];

  for (const { news, listed, now } of cyclesOf(scenario, { network, posts, stepHours: STEP_HOURS })) {
    const fresh = developmentsOf(news).flatMap((development) =>
      development.reports.flatMap(({ report }, at): Fresh[] => {
        const tracked = development.reports[at];
        return report && tracked && report.datedAt >= now - DAY_MS ? [{ tracked, report, development }] : [];
      }),
    );
    const sample = fresh.filter(({ tracked }) => random() < samplingChance(tracked, now));
    const signsOf = createWorthSigns(news, now);
    for (const { tracked, report, development } of sample) {
      examples.worth.push({ ...signsOf(tracked, development), outcome: worthOf(report.label, listed, now) });
    }
    examples.told.push(...toldExamples(news, sample));
    for (let hour = STEP_HOURS - 1; hour >= 0; hour--)
      posts.push(...nextPost(fresh, posts, now - hour * HOUR_MS, random));
  }
  return examples;
}

function samplingChance({ at, judgement }: Tracked, now: number): number {
  const byAge = now - at <= STEP_HOURS * HOUR_MS ? SAMPLED.first : SAMPLED.later;
  return byAge * (judgement.kind.news < UNLIKELY.newsChance ? UNLIKELY.sampled : 1);
}

function toldExamples(news: News<LabelledReport, LabelledPost>, sample: Fresh[]): Example<RelationKind>[] {
  const nearestPosts = createPostSearch(news);
  const posted = new Set(news.posts.map(({ id }) => id));
  return sample
    .filter(({ report: { key, label } }) => !posted.has(key) && (label.kind === 'news' || label.story))
    .flatMap(({ tracked, report: { label } }) =>
      worthComparing(nearestPosts(tracked)).map(({ post, signs }) => ({
        ...signs(),
        // Followers who have heard of a later development have no use for an earlier one.
        outcome: isLater(post.label, label) ? 'same' : relationBetween(label, post.label),
      })),
    );
}

function nextPost(fresh: Fresh[], posts: LabelledPost[], now: number, random: Random): LabelledPost[] {
  const isPosted = (key: string) => posts.some(({ id }) => id === key);
  const [best] = fresh
    .filter(({ report: { key, label, datedAt } }) => label.kind === 'news' && datedAt <= now && !isPosted(key))
    .map(({ report, development }) => {
      const reach = Math.log(development.reports.filter(({ at }) => at <= now).length);
      const age = (now - report.datedAt) / DAY_MS;
      return { report, rank: reach + (report.label.weight ?? 1) / 2 - age + RANKING_NOISE * random() };
    })
    .sort((one, other) => other.rank - one.rank)
    .filter(({ report }) => !isTold(report.label, posts));
  return best ? [postOn(best.report, now)] : [];
}
