import { isLater, isSame, type Label } from '../eval/days.ts';
import type { Weights, Worth } from '../learned/weights.ts';
import { DAY_MS, HOUR_MS } from '../runtime/clock.ts';
import type { Placement } from '../store/placements.ts';
import { followNews, type News, type PastPost, placementsOf, TRACKING_MS } from '../stories/news.ts';
import { importanceOf, type LabelledReport } from './periods.ts';
import type { Scenario } from './scenarios.ts';

export type LabelledPost = PastPost & { label: Label };

interface LivedCycle {
  now: number;
  listed: LabelledReport[];
  news: News<LabelledReport, LabelledPost>;
}

/** The news as each cycle of a scenario would see it. The caller adds to `posts` between cycles. */
export function* cyclesOf(
  { reports, judge }: Scenario,
  { network, posts, stepHours }: { network: Weights['track']; posts: LabelledPost[]; stepHours: number },
): Generator<LivedCycle> {
  const [start = 0, end = 0] = [reports[0]?.datedAt, reports.at(-1)?.datedAt];
  const stepMs = stepHours * HOUR_MS;
  let placements = new Map<string, Placement>();
  for (let now = start + stepMs; now < end + stepMs; now += stepMs) {
    const listed = reports.filter(({ datedAt }) => datedAt <= now && datedAt >= now - TRACKING_MS);
    if (!listed.some(({ datedAt }) => datedAt >= now - DAY_MS)) continue;
    const postIds = new Map(posts.map(({ id }) => [id, id]));
    const news = followNews({ reports: listed, posts: [...posts], postIds, placements, now, network, judge });
    placements = placementsOf(news);
    yield { now, listed, news };
  }
}

export function postOn({ key: id, title, lead, label }: LabelledReport, now: number): LabelledPost {
  return { id, title, lead, label, createdAt: now };
}

/** Followers who have heard of a later development have no use for an earlier one. */
export function isTold(label: Label, posts: LabelledPost[]): boolean {
  return posts.some((post) => post.label.kind === 'news' && (isSame(label, post.label) || isLater(post.label, label)));
}

export function worthOf(label: Label, listed: LabelledReport[], now: number): Worth {
  const isOvertaken = listed.some(
    (other) => other.label.kind === 'news' && other.datedAt <= now - HOUR_MS && isLater(other.label, label),
  );
  return label.kind !== 'news' || isOvertaken ? 'unfit' : importanceOf(label);
}
