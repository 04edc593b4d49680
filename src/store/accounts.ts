import { type Notes, readNote, writeNote } from './notes.ts';
import { batches, inTransaction, type Store } from './store.ts';

// A bot's history is that of one Bluesky account. When its login changes to another account, the rows of the earlier
// one are archived under the name `bot@did`, where no query of the bot sees them, until that account is used again.

const TABLES_OF_A_POST = ['postLinks', 'pictures', 'deliveries', 'engagement'] as const;

type Accounts = Notes['bluesky-account'];

/** Undefined until the account has first been read. */
export function storedAccounts(store: Store): Promise<Accounts | undefined> {
  return readNote(store, 'bluesky-account', 0);
}

/** The same store, showing an earlier account's posts. */
export function archiveOf(store: Store, did: string): Store {
  return { ...store, bot: `${store.bot}@${encodeURIComponent(did)}` };
}

/** The DID in an at:// URI. */
export function authorOf(uri: string | null): string | undefined {
  return uri?.match(/^at:\/\/(did:[^/]+)\//)?.[1];
}

/** Makes the history that of `did`, and gives the accounts whose history it held before. */
export function switchAccount(outer: Store, did: string, now: number): Promise<string[]> {
  return inTransaction(outer, async (store) => {
    const known = await storedAccounts(store);
    const posts = await postsByAccount(store, known?.did);
    // A store without the note may hold the posts of several accounts. The latest to post comes first.
    const previous = known?.did ?? [...posts.keys()][0] ?? did;
    const others = [...new Set([previous, ...posts.keys()])].filter((other) => other !== did);
    for (const other of others) await movePosts(store, archiveOf(store, other), posts.get(other) ?? []);

    const archive = archiveOf(store, did);
    const returning = await store.db.selectFrom('posts').select('id').where('bot', '=', archive.bot).execute();
    await movePosts(
      archive,
      store,
      returning.map(({ id }) => id),
    );
    if (previous !== did) {
      await moveFollowers(store, archiveOf(store, previous));
      await moveFollowers(archive, store);
      // A link that was set aside as a repeat may be news to this account.
      await store.db.deleteFrom('setAsides').where('bot', '=', store.bot).execute();
    }
    const archived = [...new Set([...(known?.archived ?? []), ...others])].filter((other) => other !== did);
    const accounts: Accounts = { did, archived, changedAt: previous === did ? undefined : now };
    await writeNote(store, 'bluesky-account', accounts);
    return others;
  });
}

/**
 * The ids of each account's posts. A write of unknown outcome belongs to `sentTo`. Unsent drafts, rejections and
 * imports are the operator's, and belong to no account.
 */
async function postsByAccount({ db, bot }: Store, sentTo: string | undefined): Promise<Map<string, string[]>> {
  const posts = await db
    .selectFrom('posts')
    .select(['id', 'uri'])
    .where('bot', '=', bot)
    .where('origin', '!=', 'import')
    .orderBy('createdAt', 'desc')
    .execute();
  const open = await db
    .selectFrom('deliveries')
    .select('postId')
    .where('bot', '=', bot)
    .where('destination', '=', 'bluesky')
    .where('state', '=', 'sending')
    .execute();
  const sending = new Set(open.map(({ postId }) => postId));
  const byAccount = new Map<string, string[]>();
  for (const { id, uri } of posts) {
    const did = authorOf(uri) ?? (sending.has(id) ? sentTo : undefined);
    if (did === undefined) continue;
    const ids = byAccount.get(did) ?? [];
    ids.push(id);
    byAccount.set(did, ids);
  }
  return byAccount;
}

/** It overwrites a post with the same id, such as one from an import. */
async function movePosts({ db, bot: from }: Store, { bot }: Store, postIds: string[]): Promise<void> {
  for (const ids of batches(postIds)) {
    await db.deleteFrom('posts').where('bot', '=', bot).where('id', 'in', ids).execute();
    await db.updateTable('posts').set({ bot }).where('bot', '=', from).where('id', 'in', ids).execute();
    for (const table of TABLES_OF_A_POST) {
      await db.deleteFrom(table).where('bot', '=', bot).where('postId', 'in', ids).execute();
      await db.updateTable(table).set({ bot }).where('bot', '=', from).where('postId', 'in', ids).execute();
    }
    await db.deleteFrom('storyLinks').where('bot', '=', from).where('postId', 'in', ids).execute();
  }
}

async function moveFollowers({ db, bot: from }: Store, { bot }: Store): Promise<void> {
  await db.updateTable('followers').set({ bot }).where('bot', '=', from).execute();
}
