import { z } from 'zod';
import { recordKeyOf } from '../publish/bluesky/repo.ts';
import { ownPostsById } from '../store/feed-pages.ts';
import type { Store } from '../store/store.ts';
import { saveVotes, type Vote } from '../store/topic-votes.ts';
import { invalidRequest } from './xrpc-error.ts';

const MAX_INTERACTIONS = 1000;

const VOTES = new Map<string | undefined, Vote>([
  ['app.bsky.feed.defs#requestMore', 'more'],
  ['app.bsky.feed.defs#requestLess', 'less'],
]);

const interaction = z.object({
  item: z
    .string()
    .regex(/^at:\/\/[!-~]{1,1000}$/, 'must be an at:// URI')
    .optional(),
  event: z.string().optional(),
});
const input = z.object({ interactions: z.array(interaction).max(MAX_INTERACTIONS) });

/** Keeps "show more" and "show less" on the bot's own posts, as votes on their topics. Nothing else is kept. */
export async function recordInteractions(store: Store, viewer: string, body: unknown, now: number): Promise<void> {
  const parsed = input.safeParse(body);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw invalidRequest(`${issue?.path.join('/') || 'body'}: ${issue?.message}`);
  }
  const ballots = parsed.data.interactions.flatMap(({ item, event }) => {
    const vote = VOTES.get(event);
    return item && vote ? [{ item, vote, id: recordKeyOf(item) }] : [];
  });
  const posts = await ownPostsById(
    store,
    ballots.map(({ id }) => id),
  );
  const byTopic = new Map<string, Vote>();
  for (const { item, vote, id } of ballots) {
    const post = posts.get(id);
    if (post?.uri === item && post.topic) byTopic.set(post.topic, vote);
  }
  if (byTopic.size > 0) await saveVotes(store, viewer, byTopic, now);
}
