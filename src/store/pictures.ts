import type { Store } from './store.ts';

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
