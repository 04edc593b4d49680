import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../runtime/clock.ts';
import { InputError } from '../../runtime/errors.ts';
import { postsSince, withLinkKeys } from '../../store/history.ts';
import { type Item, itemsSince } from '../../store/items.ts';
import type { Store } from '../../store/store.ts';
import { TRACKING_MS } from '../../stories/news.ts';
import { TELLING_STATUSES } from '../../stories/told.ts';
import type { Past } from './simulate.ts';

export interface Span {
  /** How many days to go back from the latest item. Undefined for all. */
  days: number | undefined;
  everyMinutes: number;
}

/** The bar is set by the news of the day, so the first cycle waits this long for some to come in. */
const WARM_UP_MS = 6 * HOUR_MS;
/** Ten a second or fewer can be simulated, so more than this is a mistake in a date or a flag. */
const MAX_CYCLES = 10_000;

export function pastOf(items: Item[], { days = Number.POSITIVE_INFINITY, everyMinutes }: Span): Past {
  const seen = items.map(({ firstSeenAt }) => firstSeenAt).sort((one, other) => one - other);
  const [first = 0, last = 0] = [seen[0], seen.at(-1)];
  const onTheHour = (at: number) => Math.floor(at / HOUR_MS) * HOUR_MS;
  const warmUpMs = last - first > 2 * WARM_UP_MS ? WARM_UP_MS : HOUR_MS;
  const start = Math.max(onTheHour(first) + warmUpMs, onTheHour(last - days * DAY_MS));
  const stepMs = everyMinutes * MINUTE_MS;
  // The last cycle is the first one after the last item.
  const length = Math.max(1, Math.floor((last - start) / stepMs) + 2);
  if (length > MAX_CYCLES) {
    const [from, to] = [first, last].map((at) => new Date(at).toISOString().slice(0, 10));
    throw new InputError(
      `The items run from ${from} to ${to}, which takes over ${MAX_CYCLES} cycles. Give --days, or a longer --every.`,
    );
  }
  return { items, posts: [], times: Array.from({ length }, (_, cycle) => start + cycle * stepMs) };
}

/** The items that cycles have stored. What was really posted before the first simulated cycle counts as told. */
export async function storedPast(store: Store, span: Span, historyDays: number): Promise<Past> {
  const stored = await itemsSince(store, 0);
  if (stored.length === 0) {
    throw new InputError('The store holds no items yet. Let the bot run for a day, or name a file of past days.');
  }
  const past = pastOf(stored, span);
  const [start = 0] = past.times;
  const earlier = await postsSince(store, start - Math.round(historyDays * DAY_MS), TELLING_STATUSES);
  const posts = earlier.filter(({ createdAt }) => createdAt < start);
  const items = stored.filter(({ datedAt }) => datedAt >= start - TRACKING_MS);
  return { ...past, items, posts: await withLinkKeys(store, posts) };
}
