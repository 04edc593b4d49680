import { syncHistory } from '../publish/bluesky/sync.ts';
import { asFault, DeliveryFault } from '../publish/delivery-fault.ts';
import { heedFault, standingLimit } from '../publish/rate-limit.ts';
import type { Services } from './services.ts';

type CatchUp = { kind: 'read'; added: number } | { kind: 'unread'; reason: string };

/** Learns of the account's posts that the store lacks. Nothing goes to Bluesky unless they have just been read. */
export async function catchUpWithAccount(services: Services): Promise<CatchUp> {
  const { account, store, clock, log } = services;
  if (!account) return { kind: 'read', added: 0 };
  const limit = await standingLimit(services, 'bluesky');
  if (limit) return { kind: 'unread', reason: limit };
  const result = await syncHistory({ account, store, clock }).catch(asFault);
  if (result instanceof DeliveryFault) {
    return { kind: 'unread', reason: (await heedFault(services, 'bluesky', result)).reason };
  }
  const { added } = result;
  if (added > 0) log.info({ stage: 'group', added }, `Learnt of ${added} earlier posts from the account`);
  return { kind: 'read', added };
}
