import type { Kysely } from 'kysely';
import type { Tables } from './tables.ts';

/** Held by the one process that may publish for a bot. It dies with that process. */
export interface Lock {
  /** Throws when the lock has been lost, as when the connection that held it was cut. */
  assertHeld(): Promise<void>;
  release(): Promise<void>;
}

/** What SQLite and PostgreSQL do differently. Every query outside these two is the same on both. */
export interface Engine {
  kind: 'sqlite' | 'postgres';
  /** For messages: a path, or an address without its password. */
  location: string;
  db: Kysely<Tables>;
  hasTable(db: Kysely<Tables>, name: string): Promise<boolean>;
  excludeOtherMigrations(transaction: Kysely<Tables>): Promise<void>;
  /** Undefined when another process holds it. */
  tryLock(name: string): Promise<Lock | undefined>;
  sizeBytes(): Promise<number>;
  /** Throws when the store is damaged. */
  checkIntegrity(): Promise<void>;
}

/** One bot's view of a database. The queries are functions of it, in this folder. */
export interface Store {
  bot: string;
  db: Kysely<Tables>;
  engine: Engine;
}

/** Runs `work` so that all of its writes land or none does. Inside it, use only the store that it is given. */
export function inTransaction<T>(store: Store, work: (store: Store) => Promise<T>): Promise<T> {
  return store.db.isTransaction ? work(store) : store.db.transaction().execute((db) => work({ ...store, db }));
}

/** Keeps a statement well under both engines' limits on parameters. */
const BATCH_ROWS = 500;

export function batches<T>(values: readonly T[], size: number = BATCH_ROWS): T[][] {
  return Array.from({ length: Math.ceil(values.length / size) }, (_, n) => values.slice(n * size, (n + 1) * size));
}
