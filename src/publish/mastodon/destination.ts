import { z } from 'zod';
import { composeStatus } from '../../compose/mastodon-status.ts';
import type { Post } from '../../store/posts.ts';
import { asFault, DeliveryFault } from '../delivery-fault.ts';
import type { Destination, Parcel, Receipt, SendResult } from '../destination.ts';
import { type MastodonApi, type MastodonServer, mastodonApi } from './api.ts';
import { findCopies, findStatus, ownAccount, type Status, statusesPage, statusSchema } from './statuses.ts';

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
  source_url: z.string().catch(''),
  configuration: z
    .object({ statuses: z.object({ max_characters: count, characters_reserved_per_url: count }) })
    .optional()
    .catch(undefined),
});

export function mastodonDestination(
  options: MastodonServer & { visibility: 'public' | 'unlisted' | 'private' },
): MastodonDestination {
  const api = mastodonApi(options);

  async function create(parcel: Parcel, status: string): Promise<SendResult> {
    const { post, earlierPayload, beforeWrite } = parcel;
    const parentId = post.correctsId ? parcel.amendedRemoteId : undefined;
    await beforeWrite(status);
    const created = await api('/api/v1/statuses', statusSchema, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'idempotency-key': `skydesk-${post.id}` },
      body: JSON.stringify({
        status,
        visibility: options.visibility,
        language: languageOf(post),
        in_reply_to_id: parentId,
      }),
    }).catch(asFault);
    if (!(created instanceof DeliveryFault)) return { kind: 'sent', receipt: receiptFor(created) };
    if (parentId && created.code === NOT_FOUND) return { kind: 'orphaned' };
    // The server remembers the key, and cannot find the status that it made for it.
    if (earlierPayload && created.code === NOT_FOUND) return { kind: 'deleted' };
    throw created;
  }

  return {
    name: 'mastodon',
    async send(parcel) {
      const { post, earlierPayload, mayStillLand } = parcel;
      const server = await readInstance(api);
      if (mayStillLand && server.ignoresIdempotencyKey) {
        throw new DeliveryFault('unavailable', 'The last attempt may yet land, and this server would post it twice.');
      }
      const status = earlierPayload ?? composeStatus(post, server);
      const result = await create(parcel, status).catch(asFault);
      if (!(result instanceof DeliveryFault)) return result;
      const mayBeTooLong = result.kind === 'refused' && codePoints(status) > server.maxCharacters;
      const shorter = mayBeTooLong ? fitByCodePoints(post, server.maxCharacters) : undefined;
      if (shorter === undefined) throw result;
      return create(parcel, shorter);
    },
    async find(post, clues) {
      const status = await findStatus(api, post, clues);
      return status && receiptFor(status);
    },
    async copies(clues) {
      return (await findCopies(api, clues)).map(receiptFor);
    },
    async remove(_post, id) {
      await api(`/api/v1/statuses/${encodeURIComponent(id)}`, z.unknown(), { method: 'DELETE' }).catch(ignoreNotFound);
    },
    async check() {
      const { id, acct } = await ownAccount(api);
      await statusesPage(api, id);
      return {
        account: `@${acct}@${new URL(options.url).host}`,
        maxCharacters: (await readInstance(api)).maxCharacters,
      };
    },
  };
}

async function readInstance(api: MastodonApi): Promise<Limits & { ignoresIdempotencyKey: boolean }> {
  const instance = await api('/api/v2/instance', instanceSchema).catch(ignoreNotFound);
  const stated = instance?.configuration?.statuses;
  return {
    ignoresIdempotencyKey: /gotosocial/i.test(instance?.source_url ?? ''),
    maxCharacters: stated?.max_characters ?? DEFAULT_LIMITS.maxCharacters,
    charactersPerUrl: stated?.characters_reserved_per_url ?? DEFAULT_LIMITS.charactersPerUrl,
  };
}

/** For servers that count every code point, a link's too, whatever they state. Undefined when the link leaves no room. */
function fitByCodePoints(post: Post, limit: number): string | undefined {
  const charactersPerUrl = codePoints(post.url ?? '');
  for (let maxCharacters = limit; maxCharacters > charactersPerUrl; maxCharacters--) {
    const status = composeStatus(post, { maxCharacters, charactersPerUrl });
    if (codePoints(status) <= limit) return status;
  }
  return undefined;
}

function codePoints(text: string): number {
  return [...text].length;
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
