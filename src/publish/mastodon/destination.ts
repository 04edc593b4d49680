import { z } from 'zod';
import { composeStatus } from '../../compose/mastodon-status.ts';
import type { Post } from '../../store/posts.ts';
import { asFault, DeliveryFault } from '../delivery-fault.ts';
import type { Destination, Receipt } from '../destination.ts';
import { type MastodonApi, type MastodonServer, mastodonApi } from './api.ts';
import { findStatus, ownAccount, type Status, statusesPage, statusSchema } from './statuses.ts';

interface Limits {
  maxCharacters: number;
  charactersPerUrl: number;
}

export interface MastodonDestination extends Destination {
  /** Tests the address and the token by reading. Throws an error that gives the fix. */
  check(): Promise<{ account: string; maxCharacters: number }>;
}

/** Mastodon's own, for compatible servers that do not state theirs. */
const DEFAULT_LIMITS: Limits = { maxCharacters: 500, charactersPerUrl: 23 };
const NOT_FOUND = '404';

const count = z.number().int().positive().optional().catch(undefined);
const instanceSchema = z.object({
  configuration: z
    .object({ statuses: z.object({ max_characters: count, characters_reserved_per_url: count }) })
    .optional()
    .catch(undefined),
});

export function mastodonDestination(
  options: MastodonServer & { visibility: 'public' | 'unlisted' | 'private' },
): MastodonDestination {
  const api = mastodonApi(options);
  return {
    name: 'mastodon',
    async send({ post, earlierPayload, beforeWrite }) {
      const status = earlierPayload ?? composeStatus({ ...post, url: post.url ?? '' }, await readLimits(api));
      await beforeWrite(status);
      const created = await api('/api/v1/statuses', statusSchema, {
        method: 'POST',
        headers: { 'content-type': 'application/json', 'idempotency-key': `skydesk-${post.id}` },
        body: JSON.stringify({ status, visibility: options.visibility, language: languageOf(post) }),
      }).catch(asFault);
      if (!(created instanceof DeliveryFault)) return { kind: 'sent', receipt: receiptFor(created) };
      // The server remembers the key, and cannot find the status that it made for it.
      if (earlierPayload && created.code === NOT_FOUND) return { kind: 'deleted' };
      throw created;
    },
    async find(post, payload) {
      const status = await findStatus(api, post, payload);
      return status && receiptFor(status);
    },
    async remove(_post, id) {
      await api(`/api/v1/statuses/${encodeURIComponent(id)}`, z.unknown(), { method: 'DELETE' }).catch(ignoreNotFound);
    },
    async check() {
      const { id, acct } = await ownAccount(api);
      await statusesPage(api, id);
      return { account: `@${acct}@${new URL(options.url).host}`, maxCharacters: (await readLimits(api)).maxCharacters };
    },
  };
}

async function readLimits(api: MastodonApi): Promise<Limits> {
  const stated = (await api('/api/v2/instance', instanceSchema).catch(ignoreNotFound))?.configuration?.statuses;
  return {
    maxCharacters: stated?.max_characters ?? DEFAULT_LIMITS.maxCharacters,
    charactersPerUrl: stated?.characters_reserved_per_url ?? DEFAULT_LIMITS.charactersPerUrl,
  };
}

function ignoreNotFound(error: unknown): undefined {
  if (asFault(error).code !== NOT_FOUND) throw error;
}

/** Mastodon takes a language without its region. */
function languageOf({ language }: Post): string | undefined {
  return language?.split('-')[0]?.toLowerCase();
}

function receiptFor({ id, url }: Status): Receipt {
  return { remoteId: id, remoteUrl: url ?? null, cid: null };
}
