import type { Store } from './store.ts';
import type { Tables } from './tables.ts';

type DaySpend = Omit<Tables['spend'], 'bot'>;

/** Adds to a day's totals in one statement, so that two processes cannot lose each other's calls. */
export async function addSpend({ db, bot }: Store, spend: DaySpend): Promise<void> {
  await db
    .insertInto('spend')
    .values({ bot, ...spend })
    .onConflict((conflict) =>
      conflict.columns(['bot', 'day']).doUpdateSet((sum) => ({
        calls: sum('spend.calls', '+', spend.calls),
        inputTokens: sum('spend.inputTokens', '+', spend.inputTokens),
        outputTokens: sum('spend.outputTokens', '+', spend.outputTokens),
        costUsd: sum('spend.costUsd', '+', spend.costUsd),
      })),
    )
    .execute();
}

/** A row for each day with any calls from `day` (YYYY-MM-DD) on, oldest first. */
export function spendSince({ db, bot }: Store, day: string): Promise<DaySpend[]> {
  return db
    .selectFrom('spend')
    .select(['day', 'calls', 'inputTokens', 'outputTokens', 'costUsd'])
    .where('bot', '=', bot)
    .where('day', '>=', day)
    .orderBy('day')
    .execute();
}
