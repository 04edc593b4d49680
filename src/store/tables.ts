// Every row belongs to one bot, so that many bots can share a database. Times are milliseconds since 1970.

interface FeedsTable {
  bot: string;
  url: string;
  etag: string | null;
  lastModified: string | null;
  /** Of the last body that was read. */
  digest: string | null;
  /** What the feed's stored items are filed under. */
  topic: string | null;
  checkedAt: number;
  succeededAt: number | null;
  /** When the feed last sent a body. Items not seen since then have left it. */
  readAt: number | null;
  failures: number;
  retryAt: number | null;
  lastError: string | null;
  itemCount: number;
}

interface ItemsTable {
  bot: string;
  key: string;
  url: string;
  title: string;
  summary: string;
  publisher: string;
  outlet: string;
  image: string | null;
  topic: string | null;
  feedUrl: string;
  /** JSON: other outlets' reports that the feed lists with this one. */
  related: string;
  /** The earliest date that the item ever had, or was seen at, so that re-dating cannot freshen it. */
  datedAt: number;
  firstSeenAt: number;
  lastSeenAt: number;
}

/** The story and development of a recent report. It can all be worked out again from the items and posts. */
interface PlacementsTable {
  bot: string;
  key: string;
  storyId: string;
  developmentId: string;
  placedAt: number;
}

/**
 * awaiting: needs approval, and then becomes queued, rejected or expired.
 * queued: in the outbox, and then becomes posted, failed (refused for good) or dropped (went stale unsent).
 * posted: on the account, until retracted or replaced through Skydesk.
 */
export const POST_STATUSES = [
  'awaiting',
  'rejected',
  'expired',
  'queued',
  'failed',
  'dropped',
  'posted',
  'retracted',
] as const;
export type PostStatus = (typeof POST_STATUSES)[number];

interface PostsTable {
  bot: string;
  /** The record key (a TID), for every post that has or will have a record. */
  id: string;
  status: PostStatus;
  /** Why it was rejected, expired, failed, dropped or retracted. */
  reason: string | null;
  /** Chosen by a cycle or by the operator, found on the account, or imported from a file. */
  origin: 'cycle' | 'operator' | 'account' | 'import';
  text: string;
  /** JSON. */
  facets: string;
  summary: string;
  tag: string | null;
  language: string | null;
  url: string | null;
  title: string;
  description: string;
  /** The article's opening, for the repeat check. */
  lead: string;
  publisher: string | null;
  outlet: string | null;
  feedUrl: string | null;
  topic: string | null;
  tone: 'negative' | 'neutral' | 'positive' | null;
  /** The id of the first post on this story: its own id, unless it is an update. */
  storyId: string;
  /** The id of the post that this update quotes. */
  quotesId: string | null;
  /** The id of the post that this one replies to. A correction has no link and no title, so it never counts as news. */
  correctsId: string | null;
  /** The id of the post whose place this one takes. That one is retracted when this one has landed. */
  replacesId: string | null;
  editor: string | null;
  runId: string | null;
  /** When its story was written up, so a replacement keeps the original's. */
  createdAt: number;
  /** Null until posted, and for imported links whose date is unknown. */
  postedAt: number | null;
  uri: string | null;
  cid: string | null;
  /** Set when the operator has let its story be posted again. */
  forgottenAt: number | null;
}

interface PostLinksTable {
  bot: string;
  key: string;
  postId: string;
}

interface PicturesTable {
  bot: string;
  postId: string;
  jpeg: Buffer;
}

interface DeliveriesTable {
  bot: string;
  postId: string;
  destination: 'bluesky' | 'mastodon';
  /** `sending` is saved before the request leaves: after a crash it means that the outcome is unknown. */
  state: 'pending' | 'sending' | 'sent' | 'failed' | 'dropped';
  /** JSON: what the destination needs in order to send exactly the same thing again. */
  payload: string | null;
  attempts: number;
  queuedAt: number;
  retryAt: number | null;
  remoteId: string | null;
  remoteUrl: string | null;
  error: string | null;
}

interface EngagementTable {
  bot: string;
  postId: string;
  likes: number;
  reposts: number;
  replies: number;
  quotes: number;
  readAt: number;
}

interface FollowersTable {
  bot: string;
  /** YYYY-MM-DD. */
  day: string;
  followers: number;
}

interface SetAsidesTable {
  bot: string;
  key: string;
  reason: string;
  /** The hash of the settings and prompts under which the link was set aside. */
  basis: string;
  expiresAt: number;
}

interface RunsTable {
  bot: string;
  id: string;
  startedAt: number;
  finishedAt: number;
  outcome: string;
  /** One line: the post's headline, or why there was none. */
  summary: string;
  editor: string | null;
  postId: string | null;
  costUsd: number;
  /** Gzipped JSON. */
  report: Buffer;
}

interface SpendTable {
  bot: string;
  /** YYYY-MM-DD in the operator's time zone. */
  day: string;
  calls: number;
  inputTokens: number;
  outputTokens: number;
  costUsd: number;
}

interface NotesTable {
  bot: string;
  key: string;
  /** JSON. */
  value: string;
  expiresAt: number | null;
}

/** One link in one post by someone else. */
interface SharesTable {
  bot: string;
  rkey: string;
  did: string;
  key: string;
  /** Kept only for the domains whose links may become candidates. */
  url: string | null;
  seenAt: number;
}

/** Someone else's post in one of our feeds. */
interface FeedPostsTable {
  bot: string;
  rkey: string;
  did: string;
  feed: string;
  /** In the conversation feed, the covered link that put it there. */
  key: string | null;
  seenAt: number;
}

/** Taken down, suspended, deactivated or deleted. Its posts count for nothing unless it comes back. */
interface InactiveAccountsTable {
  bot: string;
  did: string;
  seenAt: number;
}

interface TopicVotesTable {
  bot: string;
  viewer: string;
  topic: string;
  vote: 'more' | 'less';
  seenAt: number;
}

/** Other outlets' reports of a posted story. Unlike `postLinks`, they block nothing and are not kept for long. */
interface StoryLinksTable {
  bot: string;
  key: string;
  postId: string;
  seenAt: number;
}

export interface Tables {
  storeFormat: { version: number };
  feeds: FeedsTable;
  items: ItemsTable;
  placements: PlacementsTable;
  posts: PostsTable;
  postLinks: PostLinksTable;
  storyLinks: StoryLinksTable;
  pictures: PicturesTable;
  deliveries: DeliveriesTable;
  engagement: EngagementTable;
  followers: FollowersTable;
  setAsides: SetAsidesTable;
  runs: RunsTable;
  spend: SpendTable;
  notes: NotesTable;
  shares: SharesTable;
  feedPosts: FeedPostsTable;
  inactiveAccounts: InactiveAccountsTable;
  topicVotes: TopicVotesTable;
}
