import { z } from 'zod';
import { linkKey } from '../../net/canonical.ts';
import { HOUR_MS } from '../../runtime/clock.ts';
import type { Post } from '../../store/posts.ts';
import type { Clues, CopyClues } from '../destination.ts';
import type { MastodonApi } from './api.ts';

const PAGE_STATUSES = 40;
/** How far the server's clock may be behind ours. */
const CLOCK_SKEW_MS = HOUR_MS;

export const statusSchema = z.object({
  id: z.string(),
  url: z.string().nullish(),
  created_at: z.string(),
  content: z.string(),
  in_reply_to_id: z.string().nullish().catch(undefined),
});
export type Status = z.infer<typeof statusSchema>;

export function ownAccount(api: MastodonApi): Promise<{ id: string; acct: string }> {
  return api('/api/v1/accounts/verify_credentials', z.object({ id: z.string(), acct: z.string() }));
}

/** Newest first. */
export function statusesPage(api: MastodonApi, accountId: string, below?: string): Promise<Status[]> {
  const query = new URLSearchParams({ limit: String(PAGE_STATUSES), ...(below && { max_id: below }) });
  return api(`/api/v1/accounts/${encodeURIComponent(accountId)}/statuses?${query}`, z.array(statusSchema));
}

/** Looks through all that the account has posted since `post` was drafted, for its link or the text that was sent. */
export async function findStatus(api: MastodonApi, post: Post, clues: Clues): Promise<Status | undefined> {
  for await (const { status, links, hasSentText } of candidates(api, clues)) {
    const carriesPost = hasSentText || (post.url !== null && links.includes(linkKey(post.url)));
    if (carriesPost && !(await clues.isOtherPost(status.id))) return status;
  }
  return undefined;
}

/** A copy may get deleted, so a shared link is not enough here: the operator may have posted that by hand. */
export async function findCopies(api: MastodonApi, clues: CopyClues): Promise<Status[]> {
  const copies: Status[] = [];
  for await (const { status, hasSentText } of candidates(api, clues)) {
    const isCopy =
      status.id === clues.recordedId || (hasSentText && (status.in_reply_to_id ?? undefined) === clues.parentId);
    if (isCopy && !(await clues.isOtherPost(status.id))) copies.push(status);
  }
  return copies;
}

/** The account's statuses that are recent enough to be the post, newest first, each with the keys of its links. */
async function* candidates(
  api: MastodonApi,
  { payload: sent, since }: Clues,
): AsyncGenerator<{ status: Status; links: string[]; hasSentText: boolean }> {
  const { decodeHTML } = await import('entities');
  const account = await ownAccount(api);
  for (let below: string | undefined; ; ) {
    const page = await statusesPage(api, account.id, below);
    const recent = page.filter((status) => Date.parse(status.created_at) >= since - CLOCK_SKEW_MS);
    for (const status of recent) {
      const links = [...status.content.matchAll(/href="([^"]*)"/g)].map(([, href = '']) => linkKey(decodeHTML(href)));
      // The server ends a link before trailing punctuation, but keeps every character as text.
      const text = decodeHTML(status.content.replace(/<[^<>]*>/g, ''));
      yield { status, links, hasSentText: sent !== undefined && unspaced(text) === unspaced(sent) };
    }
    const oldest = page.at(-1)?.id;
    if (recent.length < page.length || oldest === undefined || oldest === below) return;
    below = oldest;
  }
}

function unspaced(text: string): string {
  return text.replace(/\s/g, '');
}
