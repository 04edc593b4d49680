/** An item as its feed wrote it, whatever the format. Lists hold the alternatives, best first. */
export interface Entry {
  /** Plain text. */
  title: string;
  /** What relative addresses are relative to, where the feed says so. It may be relative itself. */
  base?: string;
  links: string[];
  /** Identifiers that look like addresses, though the feed does not vouch for them. */
  spareLinks?: string[];
  categories: string[];
  dates: string[];
  /** HTML. */
  bodies: string[];
  images: string[];
  /** The outlet that an aggregator credits. */
  source?: { name: string; url?: string };
}

export interface FeedDocument {
  title: string;
  siteUrl?: string;
  entries: Entry[];
}

// Each is well above what real sites send: the largest podcast archives come to about 10 MB and 3,000 items.
export const MAX_FEED_BYTES = 20_000_000;
export const MAX_FEED_ITEMS = 10_000;
export const MAX_FEED_ELEMENTS = 500_000;
export const MAX_FEED_DEPTH = 256;
export const MAX_ENTITY_EXPANSION_CHARACTERS = 1_000_000;

/** How much of one field is read. A summary and a picture come from a body's opening. */
export const MAX_FIELD_CHARACTERS = 16_000;

/** A feed that cannot be read, through no fault of ours. */
export class FeedError extends Error {
  override name = 'FeedError';
}

export function refuseOverLimit(count: number, limit: number, unit: string): void {
  if (count > limit) throw new FeedError(`The feed is over the limit of ${limit.toLocaleString('en')} ${unit}.`);
}
