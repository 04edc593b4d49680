import type { Post } from '../../store/posts.ts';
import { POSTS } from './repo.ts';

export const THREADGATES = 'app.bsky.feed.threadgate';

export type ReplyRule = 'everyone' | 'nobody' | 'followers' | 'following' | 'mentioned';

const GATE_RULES = { followers: 'followerRule', following: 'followingRule', mentioned: 'mentionRule' };

/** What a post's record holds beyond the stored post. The two together always give the same record. */
export interface RecordParts {
  createdAt: string;
  thumb?: unknown;
  quote?: { uri: string; cid: string };
  /** A replacement keeps the original's card or pictures just as they are. */
  embed?: unknown;
  reply?: unknown;
}

/** Marks a reply as a correction, so that a store that is rebuilt from the account takes none for a story. */
export const CORRECTION_TAG = 'correction';

export function postRecord(post: Post, parts: RecordParts): Record<string, unknown> {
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

export function limitsReplies(replies: ReplyRule[]): boolean {
  return replies.length > 0 && !replies.includes('everyone');
}

/** An empty list of rules lets nobody reply. */
export function threadgateRecord(postUri: string, replies: ReplyRule[], now: number): Record<string, unknown> {
  const allow = Object.entries(GATE_RULES)
    .filter(([who]) => replies.some((rule) => rule === who))
    .map(([, rule]) => ({ $type: `${THREADGATES}#${rule}` }));
  return { $type: THREADGATES, post: postUri, allow, createdAt: new Date(now).toISOString() };
}
