import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isMapping } from '../config/values.ts';
import { sessionFile, sessionInStore } from '../publish/bluesky/sessions.ts';
import { InputError } from '../runtime/errors.ts';
import { botsIn, copyStore } from '../store/copy.ts';
import { closeStore, openStore } from '../store/open.ts';
import { SQLITE_FILE } from '../store/sqlite.ts';
import type { Lock, Store } from '../store/store.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { columns } from './terminal.ts';
import { usingServices } from './using-services.ts';

export function copyToPostgres(call: Invocation): Promise<number> {
  return usingServices(call, async ({ store: target, settings: { bot, stateDir, databaseUrl } }) => {
    if (!databaseUrl) throw new InputError('Set DATABASE_URL to the PostgreSQL database that is to receive the copy.');
    if (!existsSync(join(stateDir, SQLITE_FILE))) {
      throw new InputError(`There is no ${SQLITE_FILE} in ${stateDir}. Name the bot's state folder with --state-dir.`);
    }
    const source = await openStore({ bot, stateDir });
    const rows = await copyWhileLocked(source, target, stateDir).finally(() => closeStore(source));
    const table = columns(Object.entries(rows).map(([name, count]) => [name, String(count)]));
    call.print({ rows }, `${table}\n\nCopied to ${target.engine.location}. Keep DATABASE_URL set from now on.`);
    return EXIT_DONE;
  });
}

async function copyWhileLocked(source: Store, target: Store, stateDir: string): Promise<Record<string, number>> {
  const bots = await botsIn(source.engine);
  const locks: Lock[] = [];
  try {
    for (const bot of bots) for (const store of [source, target]) locks.push(await lockOf(store, bot));
    await source.engine.checkIntegrity();
    const rows = await copyStore(source.engine, target.engine);
    for (const bot of bots) {
      const session = await sessionFile(stateDir, bot).read();
      if (isMapping(session)) await sessionInStore({ ...target, bot }).write(session);
    }
    return rows;
  } finally {
    for (const lock of locks) await lock.release();
  }
}

async function lockOf({ engine }: Store, bot: string): Promise<Lock> {
  const lock = await engine.tryLock(bot);
  if (!lock) throw new Error(`A cycle of the bot "${bot}" is running on ${engine.location}. Stop the bot first.`);
  return lock;
}
