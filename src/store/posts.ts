import { batches, inTransaction, type Store } from './store.ts';
import type { PostStatus, Tables } from './tables.ts';

export type FacetFeature =
  | { $type: 'app.bsky.richtext.facet#tag'; tag: string }
  | { $type: 'app.bsky.richtext.facet#link'; uri: string }
  /** `did` holds the handle until the post is about to be sent, when the outbox looks it up. */
  | { $type: 'app.bsky.richtext.facet#mention'; did: string };

export interface StoredFacet {
  index: { byteStart: number; byteEnd: number };
  features: FacetFeature[];
}

/** Only an amendment has `correctsId` or `replacesId`, so other posts keep the shape of older logs and exports. */
export interface Post extends Omit<Tables['posts'], 'bot' | 'facets' | 'correctsId' | 'replacesId'> {
  facets: StoredFacet[];
  correctsId?: string;
  replacesId?: string;
}

/** A post with the identity of every link that leads to its article. */
export interface LinkedPost {
  post: Post;
  linkKeys: string[];
}

export function toPost({ bot: _bot, correctsId, replacesId, ...row }: Tables['posts']): Post {
  return {
    ...row,
    facets: JSON.parse(row.facets),
    ...(correctsId && { correctsId }),
    ...(replacesId && { replacesId }),
  };
}

function toRow(bot: string, { correctsId, replacesId, ...post }: Post): Tables['posts'] {
  return {
    ...post,
    bot,
    facets: JSON.stringify(post.facets),
    correctsId: correctsId ?? null,
    replacesId: replacesId ?? null,
  };
}

/** The id of the post that this one corrects or replaces. */
export function amendedId({ correctsId, replacesId }: Post): string | undefined {
  return correctsId ?? replacesId;
}

/** A post of which little is known, such as one found on the account or a bare imported link. */
export function sparsePost(known: Pick<Post, 'id' | 'status' | 'origin' | 'createdAt'> & Partial<Post>): Post {
  return {
    text: '',
    facets: [],
    summary: '',
    tag: null,
    language: null,
    reason: null,
    url: null,
    title: '',
    description: '',
    lead: '',
    publisher: null,
    outlet: null,
    feedUrl: null,
    topic: null,
    tone: null,
    storyId: known.id,
    quotesId: null,
    editor: null,
    runId: null,
    postedAt: null,
    uri: null,
    cid: null,
    forgottenAt: null,
    ...known,
  };
}

/** Adds the posts whose ids are new, leaves the others as they are, and returns how many were added. */
export function addPosts(store: Store, posts: LinkedPost[]): Promise<number> {
  return inTransaction(store, async ({ db, bot }) => {
    let added = 0;
    for (const batch of batches(posts)) {
      const result = await db
        .insertInto('posts')
        .values(batch.map(({ post }) => toRow(bot, post)))
        .onConflict((conflict) => conflict.doNothing())
        .executeTakeFirstOrThrow();
      added += Number(result.numInsertedOrUpdatedRows);
    }
    const links = posts.flatMap(({ post, linkKeys }) => linkKeys.map((key) => ({ bot, key, postId: post.id })));
    for (const batch of batches(links)) {
      await db
        .insertInto('postLinks')
        .values(batch)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
    return added;
  });
}

export async function findPost({ db, bot }: Store, id: string): Promise<Post | undefined> {
  const row = await db.selectFrom('posts').selectAll().where('bot', '=', bot).where('id', '=', id).executeTakeFirst();
  return row && toPost(row);
}

/** Oldest first. */
export async function postsWithStatus({ db, bot }: Store, status: PostStatus): Promise<Post[]> {
  const query = db.selectFrom('posts').selectAll().where('bot', '=', bot).where('status', '=', status);
  return (await query.orderBy('createdAt').execute()).map(toPost);
}

/** A post's corrections and replacements of any status, oldest first. */
export async function amendmentsOf({ db, bot }: Store, id: string): Promise<Post[]> {
  const rows = await db
    .selectFrom('posts')
    .selectAll()
    .where('bot', '=', bot)
    .where((is) => is.or([is('correctsId', '=', id), is('replacesId', '=', id)]))
    .orderBy('id')
    .execute();
  return rows.map(toPost);
}

/** Makes what led to one post lead to its replacement: its links, and the quote in any update that is not yet out. */
export async function handOver({ db, bot }: Store, fromId: string, toId: string): Promise<void> {
  for (const table of ['postLinks', 'storyLinks'] as const) {
    await db.updateTable(table).set({ postId: toId }).where('bot', '=', bot).where('postId', '=', fromId).execute();
  }
  await db
    .updateTable('posts')
    .set({ quotesId: toId })
    .where('bot', '=', bot)
    .where('status', 'in', ['awaiting', 'rejected', 'queued'])
    .where('quotesId', '=', fromId)
    .execute();
}

/** Changes a post only while it has one of the expected statuses, so that of two rivals one wins. */
export async function changePost(
  { db, bot }: Store,
  id: string,
  expected: PostStatus[],
  { facets, ...change }: Partial<Post>,
): Promise<boolean> {
  const result = await db
    .updateTable('posts')
    .set({ ...change, facets: facets && JSON.stringify(facets) })
    .where('bot', '=', bot)
    .where('id', '=', id)
    .where('status', 'in', expected)
    .executeTakeFirstOrThrow();
  return result.numUpdatedRows > 0n;
}

export async function savePicture({ db, bot }: Store, postId: string, jpeg: Uint8Array): Promise<void> {
  await db
    .insertInto('pictures')
    .values({ bot, postId, jpeg: Buffer.from(jpeg) })
    .execute();
}

export async function storedPicture({ db, bot }: Store, postId: string): Promise<Buffer | undefined> {
  const query = db.selectFrom('pictures').select('jpeg').where('bot', '=', bot).where('postId', '=', postId);
  return (await query.executeTakeFirst())?.jpeg;
}
