import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, messageOf } from '../../runtime/errors.ts';
import { readNote, writeNote } from '../../store/notes.ts';
import type { Store } from '../../store/store.ts';

/** Keeps a login between runs. What it gives back is checked by the reader, since it may have been damaged. */
export interface SessionStore {
  read(): Promise<unknown>;
  write(session: object): Promise<void>;
}

export function sessionFile(stateDir: string, bot: string): SessionStore {
  const path = join(stateDir, `${encodeURIComponent(bot)}.session.json`);
  function unusable(error: unknown): Error {
    const fix = 'Check that this user owns the state folder and that its disk has space.';
    return new Error(`The Bluesky session cannot be kept in ${path} (${messageOf(error)}). ${fix}`, { cause: error });
  }
  return {
    async read() {
      try {
        return JSON.parse(await readFile(path, 'utf8'));
      } catch (error) {
        if (error instanceof SyntaxError || codeOf(error) === 'ENOENT') return undefined;
        throw unusable(error);
      }
    },
    async write(session) {
      const draft = `${path}.${randomUUID()}`;
      try {
        await mkdir(stateDir, { recursive: true, mode: 0o700 });
        await writeFile(draft, JSON.stringify(session), { mode: 0o600, flush: true });
        await rename(draft, path);
      } catch (error) {
        await rm(draft, { force: true }).catch(() => undefined);
        throw unusable(error);
      }
    },
  };
}

/** For hosts that have a database and no disk. */
export function sessionInStore(store: Store): SessionStore {
  return {
    read: () => readNote(store, 'bluesky-session', 0),
    write: (session) => writeNote(store, 'bluesky-session', session),
  };
}
