import type { BlueskyAccount } from './account.ts';
import { answerTo, ignoring } from './faults.ts';

export const POSTS = 'app.bsky.feed.post';
/** The most that a server lists at once. */
export const PAGE_RECORDS = 100;

type Fields = Record<string, unknown>;

export interface RepoRecord {
  uri: string;
  cid?: string;
  value: Fields;
}

/** The account's own records. Each method throws a DeliveryFault on failure. */
export interface Repo {
  did: string;
  get(collection: string, rkey: string): Promise<RepoRecord | undefined>;
  /** Highest keys first. */
  list(collection: string, limit: number, cursor?: string): Promise<{ records: RepoRecord[]; cursor?: string }>;
  /** Writes only over the record whose hash is `replaces`, or with null only to a free key. Otherwise undefined. */
  put(
    collection: string,
    rkey: string,
    record: Fields,
    replaces: string | null,
  ): Promise<{ uri: string; cid: string; commit?: unknown } | undefined>;
  delete(collection: string, rkey: string): Promise<unknown>;
  /** Gives the reference to embed in a record. */
  upload(jpeg: Uint8Array): Promise<unknown>;
}

export async function openRepo(account: BlueskyAccount): Promise<Repo> {
  const agent = await account.agent();
  const api = agent.com.atproto.repo;
  const repo = agent.assertDid;
  return {
    did: repo,
    get: (collection, rkey) => answerTo(api.getRecord({ repo, collection, rkey })).catch(ignoring('RecordNotFound')),
    list: (collection, limit, cursor) => answerTo(api.listRecords({ repo, collection, limit, cursor })),
    put: (collection, rkey, record, swapRecord) =>
      answerTo(api.putRecord({ repo, collection, rkey, record, swapRecord })).catch(ignoring('InvalidSwap')),
    delete: (collection, rkey) => answerTo(api.deleteRecord({ repo, collection, rkey })),
    upload: async (jpeg) => (await answerTo(api.uploadBlob(jpeg, { encoding: 'image/jpeg' }))).blob,
  };
}

export function postUri(did: string, rkey: string): string {
  return `at://${did}/${POSTS}/${rkey}`;
}

export function recordKeyOf(uri: string): string {
  return uri.slice(uri.lastIndexOf('/') + 1);
}

/** The record key, if the URI names a post of this account. */
export function ownPostKey(did: string, uri: string | null | undefined): string | undefined {
  return uri && uri === postUri(did, recordKeyOf(uri)) ? recordKeyOf(uri) : undefined;
}
