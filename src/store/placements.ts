import { batches, inTransaction, type Store } from './store.ts';
import type { Tables } from './tables.ts';

/** Where a report belongs. Each id is the key of the report that started that story or development. */
export type Placement = Pick<Tables['placements'], 'storyId' | 'developmentId'>;

/** By the report's key. */
export async function readPlacements({ db, bot }: Store): Promise<Map<string, Placement>> {
  const query = db.selectFrom('placements').select(['key', 'storyId', 'developmentId']).where('bot', '=', bot);
  return new Map((await query.execute()).map((row) => [row.key, row]));
}

/** A report that has a place already, as from a dry run beside this cycle, keeps it. */
export function addPlacements(store: Store, placements: [string, Placement][], placedAt: number): Promise<void> {
  return inTransaction(store, async ({ db, bot }) => {
    for (const batch of batches(placements)) {
      await db
        .insertInto('placements')
        .values(batch.map(([key, placement]) => ({ bot, key, ...placement, placedAt })))
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
  });
}

export async function prunePlacements({ db, bot }: Store, before: number): Promise<void> {
  await db.deleteFrom('placements').where('bot', '=', bot).where('placedAt', '<', before).execute();
}
