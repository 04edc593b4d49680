import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { withServices } from '../app/services.ts';
import { setPaused } from '../cycle/publish/pace.ts';
import { InputError } from '../runtime/errors.ts';
import { SQLITE_FILE } from '../store/sqlite.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';

export function pause(call: Invocation): Promise<number> {
  return switchTo(call, true, 'Paused. Nothing is posted until `skydesk resume`.');
}

export function resume(call: Invocation): Promise<number> {
  return switchTo(call, false, 'Resumed.');
}

async function switchTo(call: Invocation, paused: boolean, message: string): Promise<number> {
  const { log, ...configuration } = await call.configure();
  const { databaseUrl, stateDir } = configuration.settings;
  // In the wrong folder this would pause a new, empty store, while the real bot went on posting.
  if (!databaseUrl && !existsSync(resolve(stateDir, SQLITE_FILE))) {
    throw new InputError(`No bot has run in ${resolve(stateDir)}. Name the bot's folder with -C or --state-dir.`);
  }
  await withServices(configuration, { log }, ({ store }) => setPaused(store, paused));
  call.print({ paused }, message);
  return EXIT_DONE;
}
