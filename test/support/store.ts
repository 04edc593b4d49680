import { onTestFinished } from 'vitest';
import { closeStore, openStore } from '../../src/store/open.ts';
import { temporaryFolder } from './folder.ts';

/** A real SQLite store (or whichever `address` names), closed when the test ends. */
export async function temporaryStore(address = {}) {
  const store = await openStore({ bot: 'default', stateDir: address.stateDir ?? temporaryFolder(), ...address });
  onTestFinished(() => closeStore(store));
  return store;
}
