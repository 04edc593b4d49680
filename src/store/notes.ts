import type { Store } from './store.ts';
import type { Tables } from './tables.ts';

// A note is a small value that is remembered between runs, as JSON under a key, and may expire.

/** Every kind of note, by its key. Released stores hold these keys and shapes, so neither may change. */
export interface Notes {
  // The cycle.
  paused: true;
  /** When a cycle first found the lock taken. Each cycle that gets the lock deletes it. */
  'busy-since': number;
  /** The link keys that were on offer when the editor last chose nothing. */
  declined: { settingsHash: string; keys: string[] };
  /** The address that a redirector's link led to, by link key. */
  [key: `resolved ${string}`]: string;
  /** What a widely shared link's page gave, by settings hash and link key. */
  [key: `shared ${string}`]:
    | { item: Omit<Tables['items'], 'bot' | 'related' | 'lastSeenAt'> & { related: [] } }
    | { reason: string };
  /** A listed source's address and the address at which it is really read, by a hash of the first. */
  [key: `feed-address:${string}`]: [listedUrl: string, address: { url: string; cause: 'moved' | 'page' }];

  // Chores that are not due again until their note expires.
  checked: true;
  pruned: true;
  'engagement-read': true;

  // Publishing.
  'bluesky-account': {
    did: string;
    /** When it took the place of another. */
    changedAt?: number;
    /** The DIDs of the accounts that have an archive. */
    archived: string[];
  };
  /** The login's tokens. Their reader checks them, as it does those in a file. */
  'bluesky-session': object;
  /** How far the account's records have been read, by DID. Record keys compare as text, and '' is below them all. */
  [key: `history-sync:${string}`]: {
    /** Every record with a key up to this one is in the store. */
    knownUpTo: string;
    /** A pass that was cut short: where it goes on, where it ends, and what `knownUpTo` then becomes. */
    pass?: { cursor: string; floor: string; top: string };
  };
  /** Why a destination is left alone until the note expires. */
  [key: `rate-limit:${string}`]: string;
  /** What a write sent that may yet land, by destination and post id. */
  [key: `unanswered-write:${string}`]: { postId: string; payload: string };
  /** By destination and post id. */
  [key: `failed-writes:${string}`]: {
    failures: number;
    /** How many of the failures were of the kind `blocked`. */
    blocks: number;
    /** The number of the attempt that made the latest. */
    attempt: number;
  };

  // Models.
  /** A lasting fault of a service or of one of its models, which is tried again at `until`. */
  [key: `model-hold:${string}`]: {
    cause: 'key' | 'account' | 'credit' | 'model' | 'quota';
    reason: string;
    until: number;
  };
  /** The digests of the texts that a content filter blocks, by a digest of the list of models. */
  [key: `model-blocked-texts:${string}`]: { id: string; until: number }[];
  /** A notice with this digest has been raised. */
  [key: `model-notice:${string}`]: true;

  // Alerts.
  /** What the webhook has been told, so that it hears of each thing once. */
  alerts: {
    /** Silence is counted from this time at the earliest. */
    since: number;
    failures: number;
    failed?: { at: number; reason: string; steps: number };
    toldFailing: boolean;
    toldSilent: boolean;
    /** The ids of the waiting drafts that it has heard of. */
    toldDrafts?: string[];
  };
  /** By a hash of the message. */
  [key: `undelivered-notice:${string}`]: Notice;

  // Custom feeds.
  'feed-publisher': { handle: string; did: string };
  /** The stream's time, in microseconds, up to which its events are stored. */
  'jetstream-cursor': number;
  /** The post ids of one ranking of the `top` feed, by the name that cursors give it. */
  [key: `ranking ${string}`]: string[];

  // The desk.
  'desk-address': string;
  /** An open session, by its signed id. */
  [key: `desk-session ${string}`]: true;
  /** The text that a prompt had before it was last saved, by the prompt's name. */
  [key: `previous-prompt ${string}`]: string;
}

export type NoteKey = keyof Notes;

/** Something that is said only once, kept from when it is raised until the alert webhook has taken it. */
export interface Notice {
  message: string;
  raisedAt: number;
  /** The key of the note that records the trouble. The notice is true only while that note stands. */
  troubleNote?: NoteKey;
  /** A hash of the model settings that met the trouble. The notice is true only while they are in use. */
  settingsHash?: string;
}

/** The note's value, or undefined when there is none or it has expired by `now`. */
export async function readNote<K extends NoteKey>(
  { db, bot }: Store,
  key: K,
  now: number,
): Promise<Notes[K] | undefined> {
  const row = await db.selectFrom('notes').selectAll().where('bot', '=', bot).where('key', '=', key).executeTakeFirst();
  return row && (row.expiresAt === null || row.expiresAt > now) ? JSON.parse(row.value) : undefined;
}

/** The values of all the notes of one kind that have not expired by `now`, the first to expire first. */
export async function readNotes<Prefix extends NoteKey & `${string}:`>(
  { db, bot }: Store,
  prefix: Prefix,
  now: number,
): Promise<Notes[Prefix][]> {
  const rows = await db
    .selectFrom('notes')
    .select('value')
    .where('bot', '=', bot)
    .where('key', 'like', `${prefix}%`)
    .where((is) => is.or([is('expiresAt', 'is', null), is('expiresAt', '>', now)]))
    .orderBy('expiresAt')
    .execute();
  return rows.map(({ value }) => JSON.parse(value));
}

export async function writeNote<K extends NoteKey>(
  { db, bot }: Store,
  key: K,
  value: Notes[K],
  expiresAt?: number,
): Promise<void> {
  const note = { value: JSON.stringify(value), expiresAt: expiresAt === undefined ? null : Math.round(expiresAt) };
  await db
    .insertInto('notes')
    .values({ bot, key, ...note })
    .onConflict((conflict) => conflict.columns(['bot', 'key']).doUpdateSet(note))
    .execute();
}

export async function deleteNote({ db, bot }: Store, key: NoteKey): Promise<void> {
  await db.deleteFrom('notes').where('bot', '=', bot).where('key', '=', key).execute();
}
