import type { BlueskyAccount } from '../../publish/bluesky/account.ts';
import { syncHistory } from '../../publish/bluesky/sync.ts';
import { asFault, DeliveryFault } from '../../publish/delivery-fault.ts';
import { activeRateLimit, noteFault } from '../../publish/rate-limit.ts';
import { storedAccounts, switchAccount } from '../../store/accounts.ts';
import type { CycleLog } from '../cycle-log.ts';
import type { Services } from '../services.ts';

type CatchUp = { kind: 'read'; added: number } | { kind: 'unread'; reason: string };

/** Learns of the account's posts that the store lacks. Nothing goes to Bluesky unless this has just succeeded. */
export async function catchUpWithAccount(services: Services & { cycleLog?: CycleLog }): Promise<CatchUp> {
  const { account, store, clock, log } = services;
  if (!account) return { kind: 'read', added: 0 };
  const limit = await activeRateLimit(services, 'bluesky');
  if (limit) return { kind: 'unread', reason: limit };
  const result = await noticeNewAccount(services, account)
    .then(() => syncHistory({ account, store, clock }))
    .catch(asFault);
  if (result instanceof DeliveryFault) {
    return { kind: 'unread', reason: (await noteFault(services, 'bluesky', result)).reason };
  }
  const { added } = result;
  if (added > 0) log.info({ stage: 'group', added }, `Learnt of ${added} earlier posts from the account`);
  return { kind: 'read', added };
}

/** Keeps each account's history apart, and tells the operator when the login is now that of another account. */
async function noticeNewAccount(
  { store, clock, log, cycleLog }: Services & { cycleLog?: CycleLog },
  account: BlueskyAccount,
): Promise<void> {
  const did = (await account.agent()).assertDid;
  const { did: storedDid, changedAt = 0 } = (await storedAccounts(store)) ?? {};
  if (storedDid === did) return;
  // The desk keeps the login that it was started with, while each cycle reads the settings afresh.
  if (account.configuredAt < changedAt && changedAt <= clock()) {
    throw new DeliveryFault('unavailable', 'The bot has changed accounts since this process started. Restart it.');
  }
  const earlier = await switchAccount(store, did, clock());
  if (earlier.length === 0) return;
  const notice =
    `${account.handle} is the account ${did}, but this bot has posted as ${earlier.join(' and ')}. ` +
    'That history is kept apart, and comes back if that account is used again.';
  log.warn({ stage: 'publish' }, notice);
  cycleLog?.notices.push(notice);
}
