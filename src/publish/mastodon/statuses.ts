import { z } from 'zod';
import { linkKey } from '../../net/canonical.ts';
import { HOUR_MS } from '../../runtime/clock.ts';
import type { Post } from '../../store/posts.ts';
import type { Clues } from '../destination.ts';
import type { MastodonApi } from './api.ts';

const PAGE_STATUSES = 40;
/** How far the server's clock may be behind ours. */
const CLOCK_SKEW_MS = HOUR_MS;

export const statusSchema = z.object({
  id: z.string(),
  url: z.string().nullish(),
  created_at: z.string(),
  content: z.string(),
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
  const { payload: sent, since, isOtherPost } = clues;
  const { decodeHTML } = await import('entities');
  function carriesPost({ content }: Status): boolean {
    const links = [...content.matchAll(/href="([^"]*)"/g)].map(([, href = '']) => linkKey(decodeHTML(href)));
    if (post.url !== null && links.includes(linkKey(post.url))) return true;
    // The server ends a link before trailing punctuation, but keeps every character as text.
    return sent !== undefined && unspaced(decodeHTML(content.replace(/<[^<>]*>/g, ''))) === unspaced(sent);
  }

  const account = await ownAccount(api);
  for (let below: string | undefined; ; ) {
    const page = await statusesPage(api, account.id, below);
    const recent = page.filter((status) => Date.parse(status.created_at) >= since - CLOCK_SKEW_MS);
    for (const status of recent.filter(carriesPost)) if (!(await isOtherPost(status.id))) return status;
    const oldest = page.at(-1)?.id;
    if (recent.length < page.length || oldest === undefined || oldest === below) return undefined;
    below = oldest;
  }
}

function unspaced(text: string): string {
  return text.replace(/\s/g, '');
}
