import { migrate } from './migrate.ts';
import type { Store } from './store.ts';

interface StoreAddress {
  bot: string;
  stateDir: string;
  databaseUrl?: string;
}

/** Opens PostgreSQL when a URL is given, and otherwise SQLite in the state folder. Creates and migrates as needed. */
export async function openStore({ bot, stateDir, databaseUrl }: StoreAddress): Promise<Store> {
  const engine = databaseUrl
    ? (await import('./postgres.ts')).openPostgres(databaseUrl)
    : (await import('./sqlite.ts')).openSqlite(stateDir);
  try {
    await migrate(engine);
  } catch (error) {
    await engine.db.destroy();
    throw error;
  }
  return { bot, db: engine.db, engine };
}

export function closeStore(store: Store): Promise<void> {
  return store.engine.db.destroy();
}
