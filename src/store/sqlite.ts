import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type BetterSqlite from 'better-sqlite3';
import type { Database } from 'better-sqlite3';
import { CompiledQuery, type Dialect, Kysely, SqliteDialect, sql } from 'kysely';
import { codeOf } from '../runtime/errors.ts';
import { explainingFaults } from './explaining-driver.ts';
import type { Engine, Lock } from './store.ts';
import { explainStoreFault, StoreError } from './store-error.ts';
import type { Tables } from './tables.ts';

export const SQLITE_FILE = 'skydesk.db';

/** How long a write waits for another process's write, such as the desk's. */
const BUSY_TIMEOUT_MS = 15_000;
/** Two processes that reach for the lock at the same instant can each block the other for a moment. */
const LOCK_WAIT_MS = 100;

export function openSqlite(stateDir: string): Engine {
  const location = join(stateDir, SQLITE_FILE);
  const database = openDatabase(stateDir, location);
  return {
    kind: 'sqlite',
    location,
    db: new Kysely<Tables>({ dialect: explainingFaults(writeFirstDialect(database), location) }),
    async hasTable(db, name) {
      return (await sql`select 1 from sqlite_master where name = ${name}`.execute(db)).rows.length > 0;
    },
    // Every transaction here already takes the write lock.
    async excludeOtherMigrations() {},
    async tryLock(name) {
      return lockFile(join(stateDir, `${name}.lock`));
    },
    async sizeBytes() {
      return (
        Number(database.pragma('page_count', { simple: true })) * Number(database.pragma('page_size', { simple: true }))
      );
    },
    async checkIntegrity() {
      try {
        const verdict = String(database.pragma('quick_check(1)', { simple: true }));
        if (verdict !== 'ok') throw new (sqliteLibrary().SqliteError)(verdict.replaceAll('\n', ' '), 'SQLITE_CORRUPT');
      } catch (error) {
        throw explainStoreFault(error, location);
      }
    },
  };
}

function openDatabase(stateDir: string, location: string): Database {
  try {
    mkdirSync(stateDir, { recursive: true, mode: 0o700 });
    const database = new (sqliteLibrary())(location, { timeout: BUSY_TIMEOUT_MS });
    // The journal mode is kept in the file, so only a new file is given it: a store of a newer format stays untouched.
    if (database.pragma('page_count', { simple: true }) === 0) useWriteAheadLog(database);
    // The outbox is only worth having if its row survives a power cut.
    database.pragma('synchronous = full');
    return database;
  } catch (error) {
    throw explainStoreFault(error, location);
  }
}

function useWriteAheadLog(database: Database): void {
  try {
    database.pragma('journal_mode = wal');
  } catch (error) {
    // SQLite does not wait here. Busy means that another process is creating the same file, and doing this itself.
    if (codeOf(error) !== 'SQLITE_BUSY') throw error;
  }
}

/** A plain `begin` that reads and then writes fails at once when another process wrote in between. */
function writeFirstDialect(database: Database): Dialect {
  const dialect = new SqliteDialect({ database });
  const driver = dialect.createDriver();
  driver.beginTransaction = async (connection) => {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'));
  };
  dialect.createDriver = () => driver;
  return dialect;
}

/** An exclusive transaction on an empty database is a file lock, which the system frees when its process dies. */
function lockFile(path: string): Lock | undefined {
  let file: Database | undefined;
  try {
    file = new (sqliteLibrary())(path, { timeout: LOCK_WAIT_MS });
    file.pragma('journal_mode = memory');
    const held = file.exec('begin exclusive');
    return {
      async assertHeld() {
        if (!held.open) throw new Error(`The lock ${path} has been released.`);
      },
      async release() {
        held.close();
      },
    };
  } catch (error) {
    file?.close();
    if (codeOf(error) === 'SQLITE_BUSY') return undefined;
    throw explainStoreFault(error, path);
  }
}

/**
 * No one release of better-sqlite3 serves every Node that we do: 13 crashes on Node 20, and 12 aborts during garbage
 * collection when built for Node 24.19 or later. Both are optional dependencies, so the unfit one cannot fail an install.
 */
const LIBRARY = Number.parseInt(process.versions.node, 10) >= 22 ? 'better-sqlite3-13' : 'better-sqlite3';

function sqliteLibrary(): typeof BetterSqlite {
  try {
    return createRequire(import.meta.url)(LIBRARY);
  } catch (error) {
    const fix = 'Install Skydesk again with this Node. Node 20 may need g++, make and python3 for that.';
    throw new StoreError(`The SQLite library for Node ${process.versions.node} is missing. ${fix}`, { cause: error });
  }
}
