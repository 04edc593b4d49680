import { archiveOf, storedAccounts } from './accounts.ts';
import { findPost, type Post, toPost } from './posts.ts';
import type { Store } from './store.ts';
import type { Tables } from './tables.ts';

/** Where one post stands at one destination. */
export type DeliveryRow = Omit<Tables['deliveries'], 'bot'>;
export type DestinationName = DeliveryRow['destination'];
type DeliveryKey = Pick<DeliveryRow, 'postId' | 'destination'>;

/** Does nothing when the post already has a delivery to that destination. */
export async function addDelivery({ db, bot }: Store, key: DeliveryKey, queuedAt: number): Promise<void> {
  await db
    .insertInto('deliveries')
    .values({ bot, postId: key.postId, destination: key.destination, queuedAt, state: 'pending', attempts: 0 })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

export function deliveriesOf({ db, bot }: Store, postId: string): Promise<DeliveryRow[]> {
  const query = db.selectFrom('deliveries').selectAll().where('bot', '=', bot).where('postId', '=', postId);
  return query.orderBy('destination').execute();
}

export async function findDelivery(
  store: Store,
  { postId, destination }: DeliveryKey,
): Promise<DeliveryRow | undefined> {
  return (await deliveriesOf(store, postId)).find((row) => row.destination === destination);
}

/** Whether the thing with this id at the destination is known to be some other post. */
export async function isOtherPost(
  { db, bot }: Store,
  { postId, destination }: DeliveryKey,
  remoteId: string,
): Promise<boolean> {
  const other = await db
    .selectFrom('deliveries')
    .select('postId')
    .where('bot', '=', bot)
    .where('destination', '=', destination)
    .where('remoteId', '=', remoteId)
    .where('postId', '!=', postId)
    .executeTakeFirst();
  return other !== undefined;
}

/** Those with work left to do, oldest first. */
export function openDeliveries({ db, bot }: Store, destination: DestinationName): Promise<DeliveryRow[]> {
  return db
    .selectFrom('deliveries')
    .selectAll()
    .where('bot', '=', bot)
    .where('destination', '=', destination)
    .where('state', 'in', ['pending', 'sending'])
    .orderBy('queuedAt')
    .orderBy('postId')
    .execute();
}

/** With `expected`, changes a delivery only while it is in one of those states, so that of two rivals one wins. */
export async function changeDelivery(
  { db, bot }: Store,
  { postId, destination }: DeliveryKey,
  change: Partial<Omit<DeliveryRow, keyof DeliveryKey>>,
  expected?: DeliveryRow['state'][],
): Promise<boolean> {
  const update = db
    .updateTable('deliveries')
    .set(change)
    .where('bot', '=', bot)
    .where('postId', '=', postId)
    .where('destination', '=', destination);
  const result = await (expected ? update.where('state', 'in', expected) : update).executeTakeFirstOrThrow();
  return result.numUpdatedRows > 0n;
}

/** Posts that this destination has, or may have, and the Bluesky account lacks: dropped, refused or another's. */
export async function droppedButDelivered(store: Store, destination: DestinationName, since: number): Promise<Post[]> {
  const { db, bot } = store;
  const archives = ((await storedAccounts(store))?.archived ?? []).map((did) => archiveOf(store, did).bot);
  const rows = await db
    .selectFrom('posts')
    .innerJoin('deliveries', (join) =>
      join.onRef('deliveries.bot', '=', 'posts.bot').onRef('deliveries.postId', '=', 'posts.id'),
    )
    .selectAll('posts')
    .where('posts.bot', 'in', [bot, ...archives])
    .where((is) => is.or([is('posts.status', 'in', ['dropped', 'failed']), is('posts.bot', '!=', bot)]))
    .where('posts.forgottenAt', 'is', null)
    .where('posts.createdAt', '>=', since)
    .where('deliveries.destination', '=', destination)
    .where('deliveries.state', 'in', ['sending', 'sent'])
    .execute();
  return rows.map(toPost);
}

/** The other posts that have a link in common with this one. */
export async function postsSharingLinks(store: Store, postId: string): Promise<Post[]> {
  const { db, bot } = store;
  const own = await db
    .selectFrom('postLinks')
    .select('key')
    .where('bot', '=', bot)
    .where('postId', '=', postId)
    .execute();
  if (own.length === 0) return [];
  const keys = own.map(({ key }) => key);
  const links = await db
    .selectFrom('postLinks')
    .select('postId')
    .where('bot', '=', bot)
    .where('key', 'in', keys)
    .execute();
  const others = new Set(links.map((link) => link.postId).filter((id) => id !== postId));
  const posts = await Promise.all([...others].map((id) => findPost(store, id)));
  return posts.filter((post) => post !== undefined);
}
