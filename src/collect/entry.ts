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
