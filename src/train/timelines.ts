import { createWorthSigns } from '../editor/built-in/worth.ts';
import { isLater, isSame, type Label } from '../eval/days.ts';
import type { RelationKind, Weights, Worth } from '../learned/weights.ts';
import { DAY_MS, HOUR_MS } from '../runtime/clock.ts';
import { type Random, seededRandom } from '../runtime/random.ts';
import type { Placement } from '../store/placements.ts';
import { createPostSearch } from '../stories/nearest-posts.ts';
import { developmentsOf, followNews, type News, type PostText, placementsOf, TRACKING_MS } from '../stories/news.ts';
import { worthJudging } from '../stories/told.ts';
import type { Development, Keyed } from '../stories/tracking.ts';
import type { Example } from './fit.ts';
import { importanceOf, type LabelledReport, relationBetween } from './periods.ts';
import type { Scenario } from './scenarios.ts';

export interface TimelineExamples {
  worth: Example<Worth>[];
  told: Example<RelationKind>[];
}

type LabelledPost = PostText & { label: Label };

interface Fresh {
  tracked: Keyed;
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
export function timelineExamples({ reports, judge }: Scenario, network: Weights['track']): TimelineExamples {
  const examples: TimelineExamples = { worth: [], told: [] };
  const random = seededRandom(reports.length);
  const posts: LabelledPost[] = [];
  let placements = new Map<string, Placement>();
  const [start = 0, end = 0] = [reports[0]?.datedAt, reports.at(-1)?.datedAt];

  for (let now = start + STEP_HOURS * HOUR_MS; now < end + STEP_HOURS * HOUR_MS; now += STEP_HOURS * HOUR_MS) {
    const listed = reports.filter(({ datedAt }) => datedAt <= now && datedAt >= now - TRACKING_MS);
    if (!listed.some(({ datedAt }) => datedAt >= now - DAY_MS)) continue;
    const postIds = new Map(posts.map(({ id }) => [id, id]));
    const news = followNews({ reports: listed, posts: [...posts], postIds, placements, now, network, judge });
    placements = placementsOf(news);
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

function samplingChance({ at, judgement }: Keyed, now: number): number {
  const byAge = now - at <= STEP_HOURS * HOUR_MS ? SAMPLED.first : SAMPLED.later;
  return byAge * (judgement.kind.news < UNLIKELY.newsChance ? UNLIKELY.sampled : 1);
}

function worthOf(label: Label, listed: LabelledReport[], now: number): Worth {
  const isOvertaken = listed.some(
    (other) => other.label.kind === 'news' && other.datedAt <= now - HOUR_MS && isLater(other.label, label),
  );
  return label.kind !== 'news' || isOvertaken ? 'unfit' : importanceOf(label);
}

function toldExamples(news: News<LabelledReport, LabelledPost>, sample: Fresh[]): Example<RelationKind>[] {
  const nearestPosts = createPostSearch(news);
  const posted = new Set(news.posts.map(({ id }) => id));
  return sample
    .filter(({ report: { key, label } }) => !posted.has(key) && (label.kind === 'news' || label.story))
    .flatMap(({ tracked, report: { label } }) =>
      worthJudging(nearestPosts(tracked)).map(({ post, signs }) => ({
        ...signs(),
        // Followers who have heard of a later development have no use for an earlier one.
        outcome: isLater(post.label, label) ? 'same' : relationBetween(label, post.label),
      })),
    );
}

function nextPost(fresh: Fresh[], posts: LabelledPost[], now: number, random: Random): LabelledPost[] {
  const isTold = (label: Label) => posts.some((post) => isSame(label, post.label) || isLater(post.label, label));
  const isPosted = (key: string) => posts.some(({ id }) => id === key);
  const [best] = fresh
    .filter(({ report: { key, label, datedAt } }) => label.kind === 'news' && datedAt <= now && !isPosted(key))
    .map(({ report, development }) => {
      const reach = Math.log(development.reports.filter(({ at }) => at <= now).length);
      const age = (now - report.datedAt) / DAY_MS;
      return { report, rank: reach + (report.label.weight ?? 1) / 2 - age + RANKING_NOISE * random() };
    })
    .sort((one, other) => other.rank - one.rank)
    .filter(({ report }) => !isTold(report.label));
  if (!best) return [];
  const { key: id, title, lead, label } = best.report;
  return [{ id, title, lead, label, createdAt: now }];
}
