import { createRequire } from 'node:module';
import type BetterSqlite from 'better-sqlite3';
import { StoreError } from './store-error.ts';

/**
 * No one release of better-sqlite3 serves every Node that we do: 13 crashes on Node 20, and 12 aborts during garbage
 * collection when built for Node 24.19 or later. Both are optional dependencies, so the unfit one cannot fail an install.
 */
const LIBRARY = Number.parseInt(process.versions.node, 10) >= 22 ? 'better-sqlite3-13' : 'better-sqlite3';

export function sqliteLibrary(): typeof BetterSqlite {
  try {
    return createRequire(import.meta.url)(LIBRARY);
  } catch (error) {
    const fix = 'Install Skydesk again with this Node. Node 20 may need g++, make and python3 for that.';
    throw new StoreError(`The SQLite library for Node ${process.versions.node} is missing. ${fix}`, { cause: error });
  }
}
