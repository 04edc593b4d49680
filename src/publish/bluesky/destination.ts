import { z } from 'zod';
import type { Post } from '../../store/posts.ts';
import { asFault, DeliveryFault } from '../delivery-fault.ts';
import type { Destination, Parcel, Receipt, SendResult } from '../destination.ts';
import type { BlueskyAccount } from './account.ts';
import { openRepo, ownPostKey, POSTS, postUri, type Repo, type RepoRecord, recordKeyOf } from './repo.ts';

/** A server that takes posts but keeps failing uploads should not hold the news back. */
const ATTEMPTS_FOR_THUMBNAIL = 3;

const threadSchema = z.object({ root: z.object({ uri: z.string(), cid: z.string() }) });

export function blueskyDestination(account: BlueskyAccount, { replies }: { replies: ReplyRule[] }): Destination {
  return {
    name: 'bluesky',
    async send(parcel) {
      return sendPost(await openRepo(account), parcel);
    },
    async find(post) {
      return findRecord(await openRepo(account), post);
    },
    async finish(post, now) {
      // A thread's rules are those of its first post.
      if (!limitsReplies(replies) || post.correctsId) return;
      const repo = await openRepo(account);
      if (post.uri !== null) keyOnAccount(repo, post.uri);
      await repo.put(THREADGATES, post.id, threadgateRecord(postUri(repo.did, post.id), replies, now), null);
    },
    accountDid: async () => (await openRepo(account)).did,
    didOf: account.didOf,
    async remove(_post, uri) {
      const repo = await openRepo(account);
      const rkey = keyOnAccount(repo, uri);
      await repo.delete(POSTS, rkey);
      await repo.delete(THREADGATES, rkey);
    },
  };
}

/** Throws for another account's post, so that the work on it stays in the outbox until that account is used again. */
function keyOnAccount({ did }: Repo, uri: string): string {
  const rkey = ownPostKey(did, uri);
  if (!rkey) throw new DeliveryFault('unavailable', `${uri} is not a post of ${did}, the account that is logged in.`);
  return rkey;
}

async function sendPost(repo: Repo, parcel: Parcel): Promise<SendResult> {
  const { earlierPayload } = parcel;
  const parts: RecordParts | undefined = earlierPayload ? JSON.parse(earlierPayload) : await gatherParts(repo, parcel);
  if (!parts) return { kind: 'orphaned' };
  const result = await write(repo, parcel, parts).catch(asFault);
  if (!(result instanceof DeliveryFault)) return result;
  if (result.kind !== 'refused' || parts.thumb === undefined) throw result;
  // A server keeps an unused upload for longer than this. So the earlier attempt landed, and its post has been deleted.
  if (earlierPayload && result.code === 'BlobNotFound') return { kind: 'deleted' };
  return write(repo, parcel, { ...parts, thumb: undefined });
}

/** Undefined for a correction of a post that is gone. */
async function gatherParts(repo: Repo, parcel: Parcel): Promise<RecordParts | undefined> {
  const createdAt = new Date(parcel.now).toISOString();
  const amended = await ownRecord(repo, parcel.amendedRemoteId);
  if (parcel.post.correctsId) {
    const parent = referenceTo(amended);
    const root = threadSchema.safeParse(amended?.value.reply).data?.root ?? parent;
    return parent && { createdAt, reply: { root, parent } };
  }
  if (amended) return { createdAt, embed: amended.value.embed, reply: amended.value.reply };
  const quote = referenceTo(await ownRecord(repo, parcel.quoted?.uri));
  return { createdAt, thumb: await uploadThumbnail(repo, parcel), quote };
}

async function ownRecord(repo: Repo, uri: string | null | undefined): Promise<RepoRecord | undefined> {
  const key = ownPostKey(repo.did, uri);
  return key ? repo.get(POSTS, key) : undefined;
}

function referenceTo(record: RepoRecord | undefined): { uri: string; cid: string } | undefined {
  return record?.cid ? { uri: record.uri, cid: record.cid } : undefined;
}

async function uploadThumbnail(repo: Repo, { jpeg, failedAttempts }: Parcel): Promise<unknown> {
  const thumb = jpeg && (await repo.upload(jpeg).catch(asFault));
  if (!(thumb instanceof DeliveryFault)) return thumb;
  const keepsFailing = thumb.kind === 'unknown' && failedAttempts + 1 >= ATTEMPTS_FOR_THUMBNAIL;
  const staysBlocked = thumb.kind === 'blocked' && failedAttempts > 0;
  if (thumb.kind === 'refused' || keepsFailing || staysBlocked) return undefined;
  throw thumb;
}

async function write(repo: Repo, { post, beforeWrite }: Parcel, parts: RecordParts): Promise<SendResult> {
  await beforeWrite(JSON.stringify(parts));
  const written = await repo.put(POSTS, post.id, postRecord(post, parts), null);
  // No commit means that the same record was there already.
  if (written) return { kind: written.commit ? 'sent' : 'found', receipt: receiptFor(repo, written) };
  const receipt = await findRecord(repo, post);
  return receipt ? { kind: 'found', receipt } : { kind: 'deleted' };
}

async function findRecord(repo: Repo, post: Post): Promise<Receipt | undefined> {
  const record = await repo.get(POSTS, post.id);
  return record && receiptFor(repo, record);
}

function receiptFor({ did }: Repo, { uri, cid }: { uri: string; cid?: string }): Receipt {
  return { remoteId: uri, remoteUrl: `https://bsky.app/profile/${did}/post/${recordKeyOf(uri)}`, cid: cid ?? null };
}

const THREADGATES = 'app.bsky.feed.threadgate';

type ReplyRule = 'everyone' | 'nobody' | 'followers' | 'following' | 'mentioned';

const GATE_RULES = { followers: 'followerRule', following: 'followingRule', mentioned: 'mentionRule' };

/** What a post's record holds beyond the stored post. The two together always give the same record. */
interface RecordParts {
  createdAt: string;
  thumb?: unknown;
  quote?: { uri: string; cid: string };
  /** A replacement keeps the original's card or pictures just as they are. */
  embed?: unknown;
  reply?: unknown;
}

/** Marks a reply as a correction, so that a store that is rebuilt from the account takes none for a story. */
export const CORRECTION_TAG = 'correction';

function postRecord(post: Post, parts: RecordParts): Record<string, unknown> {
  const embed = parts.embed ?? embedOf(post, parts);
  return {
    $type: POSTS,
    text: post.text,
    createdAt: parts.createdAt,
    ...(post.language && { langs: [post.language] }),
    ...(post.facets.length > 0 && { facets: post.facets }),
    ...(embed !== undefined && { embed }),
    ...(parts.reply !== undefined && { reply: parts.reply }),
    ...(post.correctsId && { tags: [CORRECTION_TAG] }),
  };
}

function embedOf({ url, title, description }: Post, { thumb, quote }: RecordParts): object | undefined {
  const record = quote && { $type: 'app.bsky.embed.record', record: quote };
  if (url === null) return record;
  const external = { uri: url, title, description, ...(thumb !== undefined && { thumb }) };
  const card = { $type: 'app.bsky.embed.external', external };
  return record ? { $type: 'app.bsky.embed.recordWithMedia', record, media: card } : card;
}

function limitsReplies(replies: ReplyRule[]): boolean {
  return replies.length > 0 && !replies.includes('everyone');
}

/** An empty list of rules lets nobody reply. */
function threadgateRecord(postUri: string, replies: ReplyRule[], now: number): Record<string, unknown> {
  const allow = Object.entries(GATE_RULES)
    .filter(([who]) => replies.some((rule) => rule === who))
    .map(([, rule]) => ({ $type: `${THREADGATES}#${rule}` }));
  return { $type: THREADGATES, post: postUri, allow, createdAt: new Date(now).toISOString() };
}
