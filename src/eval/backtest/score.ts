import { HOUR_MS } from '../../runtime/clock.ts';
import { groupedBy } from '../../runtime/grouped-by.ts';
import { isLater, isSame, type Label, type PastItem } from '../days.ts';
import type { PassedOver } from './passed-over.ts';
import type { Simulation } from './simulate.ts';

export type Mark = 'good' | 'minor' | 'repeat' | 'not news' | 'outdated';

/** docs/choosing.md defines each. Null where there is nothing to count. */
export type Figures = Record<
  'told' | 'updates' | 'worth' | 'repeats' | 'notNews' | 'outdated' | 'delay',
  number | null
>;

export interface Score {
  figures: Figures;
  /** For each post. */
  marks: Mark[][];
  /** The must-tell developments and the weighty updates that were not told. */
  missed: PassedOver[];
}

/** A labelled development, from its first news report that could be linked. */
interface Offered extends PassedOver {
  label: Label;
}

/** News that breaks this close to the end has had no fair chance. */
const FAIR_CHANCE_MS = 4 * HOUR_MS;
/** A post is outdated when a later development had been out for this long. */
const OUTDATED_AFTER_MS = HOUR_MS;

/** Undefined when the items have no labels. */
export function scoreTimeline(
  { posts, isLinkable }: Simulation,
  items: PastItem[],
  times: number[],
): Score | undefined {
  if (!items.some(({ label }) => label.kind)) return undefined;
  const [start = 0, end = 0] = [times[0], times.at(-1)];
  const labels = new Map(items.map(({ item, label }) => [item.key, label]));
  const offered = offeredIn(
    items.filter(({ item }) => isLinkable(item)),
    start,
  );
  const told: { label: Label; at: number }[] = [];

  const marks = posts.map(({ at, item }): Mark[] => {
    const label = labels.get(item.key) ?? {};
    const overtakes = (other: Label) => isLater(other, label) || (isSame(other, label) && label.kind === 'preview');
    const isRepeat = told.some((earlier) => isSame(earlier.label, label));
    const isOutdated = offered.some((other) => other.at <= at - OUTDATED_AFTER_MS && overtakes(other.label));
    if (label.kind === 'news' && !isRepeat) told.push({ label, at });
    const faults: Mark[] = [
      ...(isRepeat ? (['repeat'] as const) : []),
      ...(label.kind === 'news' ? [] : (['not news'] as const)),
      ...(isOutdated ? (['outdated'] as const) : []),
    ];
    return faults.length > 0 ? faults : [(label.weight ?? 1) >= 2 ? 'good' : 'minor'];
  });

  const due = offered.filter(({ at }) => at <= end - FAIR_CHANCE_MS);
  const must = due.filter(({ label }) => label.weight === 3);
  const updates = due.filter(
    ({ label, at }) => (label.weight ?? 1) >= 2 && told.some((post) => isLater(label, post.label) && post.at < at),
  );
  // A later development tells an earlier one too.
  const isTold = ({ label }: Offered) => told.some((post) => isSame(post.label, label) || isLater(post.label, label));
  const delays = must.flatMap(({ label, at }) =>
    told.filter((post) => isSame(post.label, label)).map((post) => (post.at - at) / HOUR_MS),
  );
  const marked = (mark: Mark) => shareOf(marks, (each) => each.includes(mark));
  const figures = {
    told: shareOf(must, isTold),
    updates: shareOf(updates, isTold),
    worth: marked('good'),
    repeats: marked('repeat'),
    notNews: marked('not news'),
    outdated: marked('outdated'),
    delay: medianOf(delays),
  };
  const missed = due.filter((each) => (must.includes(each) || updates.includes(each)) && !isTold(each));
  return { figures, marks, missed: missed.map(({ label: _, ...development }) => development) };
}

function offeredIn(items: PastItem[], start: number): Offered[] {
  const news = items.filter(({ label }) => label.kind === 'news' && label.story);
  return [...groupedBy(news, ({ label }) => `${label.story} ${label.development}`).values()].flatMap((reports) =>
    reports.slice(0, 1).map(({ item: { title, url, datedAt }, label }) => {
      const outlets = new Set(reports.map(({ item }) => item.outlet)).size;
      return { title, url, outlets, at: Math.max(start, datedAt), label };
    }),
  );
}

function shareOf<T>(values: T[], counts: (value: T) => boolean): number | null {
  return values.length === 0 ? null : values.filter(counts).length / values.length;
}

function medianOf(values: number[]): number | null {
  const sorted = values.toSorted((one, other) => one - other);
  const [lower, upper] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return lower === undefined || upper === undefined ? null : (lower + upper) / 2;
}
