import { correctPost, replacePost } from '../app/amend.ts';
import { requireAccount } from '../cycle/services.ts';
import type { BlueskyAccount } from '../publish/bluesky/account.ts';
import { asFault } from '../publish/delivery-fault.ts';
import { retract } from '../publish/retract.ts';
import { InputError } from '../runtime/errors.ts';
import { archiveOf, storedAccounts } from '../store/accounts.ts';
import type { Store } from '../store/store.ts';
import { decide } from './drafts.ts';
import { namedPost } from './history.ts';
import type { Invocation } from './invocation.ts';

export function correct(call: Invocation, linkOrId: string, text: string): Promise<number> {
  return amend(call, correctPost, linkOrId, text);
}

export function replace(call: Invocation, linkOrId: string, text: string): Promise<number> {
  return amend(call, replacePost, linkOrId, text);
}

function amend(call: Invocation, act: typeof correctPost, linkOrId: string, text: string): Promise<number> {
  return decide(call, async (services) => {
    requireAccount(services);
    return act(services, (await namedPost(services.store, linkOrId)).id, text);
  });
}

export function retractPost(call: Invocation, linkOrId: string): Promise<number> {
  return decide(call, async (services) => {
    const store = await historyWith(services.store, requireAccount(services), linkOrId);
    return retract({ ...services, store }, (await namedPost(store, linkOrId)).id);
  });
}

/** The bot's history, or the archive of an earlier account. A link may be in several, so the login's comes first. */
async function historyWith(store: Store, account: BlueskyAccount, linkOrId: string): Promise<Store> {
  const archived = (await storedAccounts(store))?.archived ?? [];
  if (archived.length === 0) return store;
  const did = await account.agent().then((agent) => agent.did, asFault);
  const own = archived.filter((other) => other === did).map((other) => archiveOf(store, other));
  for (const history of [...own, store, ...archived.map((other) => archiveOf(store, other))]) {
    if (await namedPost(history, linkOrId).catch(ignoreUnknownPost)) return history;
  }
  return store;
}

function ignoreUnknownPost(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}
