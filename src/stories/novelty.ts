import { headlineOf } from './differences.ts';
import { similarity } from './similarity.ts';
import type { Tracked } from './tracking.ts';
import type { Term } from './vocabulary.ts';

/**
 * How a report stands to its story's other reports, before and after a post. When something new has happened, words
 * that the story did not have before the post turn up in several outlets' headlines after it.
 */
export function noveltyOf(report: Tracked, story: Tracked[], postedAt: number): Record<string, number> {
  const others = story.filter(({ key }) => key !== report.key);
  const before = others.filter(({ at }) => at <= postedAt);
  const after = others.filter(({ at, outlet }) => at > postedAt && outlet !== report.outlet);
  const terms = [...new Set(headlineOf(report.reading).map(({ term }) => term))].filter(({ common }) => !common);
  const has = (other: Tracked, term: Term) => other.reading.vector.terms.includes(term);
  const fresh = terms.filter((term) => !before.some((other) => has(other, term)));
  const echoes = fresh.map((term) => after.filter((other) => has(other, term)).length);
  const nearestOf = (reports: Tracked[]) =>
    Math.max(0, ...reports.map((other) => similarity(report.reading.vector, other.reading.vector)));
  return {
    freshShare: fresh.length / Math.max(1, terms.length),
    freshEchoed: Math.min(4, echoes.filter((count) => count > 0).length),
    mostEchoes: Math.log1p(Math.max(0, ...echoes)),
    nearestBefore: nearestOf(before),
    nearestAfter: nearestOf(after),
    storyBefore: Math.log1p(before.length),
    storyAfter: Math.log1p(after.length),
  };
}
