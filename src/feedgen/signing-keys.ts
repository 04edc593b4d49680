import { isValidDidDoc } from '@atproto/common-web';
import { getKey } from '@atproto/identity';
import { LRUCache } from 'lru-cache';
import type { HttpClient } from '../net/client.ts';
import { FetchError } from '../net/fetch-error.ts';
import { type Clock, HOUR_MS, MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';

// @atproto/identity's own resolvers use the global fetch, which would go wherever a token's issuer says.

const MAX_KEYS = 20_000;
const KEEP_KEY_MS = 6 * HOUR_MS;
/** After a failed look-up, or one that a bad signature forced. Forged tokens thus cost one look-up a minute. */
const REST_MS = MINUTE_MS;
const MAX_LOOK_UPS = 32;
/** The AppView waits ten seconds for a page. */
const LOOK_UP_TIMEOUT_MS = 3 * SECOND_MS;

const PLC_DID = /^did:plc:[a-z2-7]{24}$/;
const WEB_DID = /^did:web:([a-z\d.-]{1,253})(?:%3A(\d{1,5}))?$/i;

type KeyLookUp = { kind: 'found'; key: string } | { kind: 'none' } | { kind: 'unreachable' };

export interface KeyOptions {
  http: Pick<HttpClient, 'serviceFetch' | 'guardedFetch'>;
  clock: Clock;
  plcUrl: string;
}

interface Remembered {
  result: Promise<KeyLookUp>;
  expiresAt: number;
  mayRefreshAt: number;
}

/** Gives an account's signing key. `refresh` asks for a new look-up, as after a key rotation. */
export function signingKeys(options: KeyOptions): (did: string, refresh: boolean) => Promise<KeyLookUp> {
  const keys = new LRUCache<string, Remembered>({ max: MAX_KEYS });
  let underWay = 0;
  return async (did, refresh) => {
    const source = documentSource(did, options);
    if (!source) return { kind: 'none' };
    const now = options.clock();
    const known = keys.get(did);
    const current = known && now < known.expiresAt ? known : undefined;
    if (current && !(refresh && now >= current.mayRefreshAt)) return current.result;
    if (underWay >= MAX_LOOK_UPS) return current?.result ?? { kind: 'unreachable' };

    underWay += 1;
    // The known key is kept when a look-up fails. Otherwise a forged token could evict it while the directory is down.
    const result = lookUp(did, source).then((found) => (found.kind === 'unreachable' && current?.result) || found);
    const entry = { result, expiresAt: now + KEEP_KEY_MS, mayRefreshAt: refresh ? now + REST_MS : now };
    keys.set(did, entry);
    if ((await result).kind !== 'found') entry.expiresAt = now + REST_MS;
    underWay -= 1;
    return result;
  };
}

interface DocumentSource {
  url: string;
  fetch: typeof fetch;
}

function documentSource(did: string, { http, plcUrl }: KeyOptions): DocumentSource | undefined {
  if (PLC_DID.test(did)) return { url: `${plcUrl.replace(/\/$/, '')}/${did}`, fetch: http.serviceFetch };
  const [, host, port = '443'] = WEB_DID.exec(did) ?? [];
  return host ? { url: `https://${host}:${port}/.well-known/did.json`, fetch: http.guardedFetch } : undefined;
}

async function lookUp(did: string, { url, fetch }: DocumentSource): Promise<KeyLookUp> {
  try {
    const response = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(LOOK_UP_TIMEOUT_MS) });
    if (response.status === 404 || response.status === 410) return { kind: 'none' };
    if (!response.ok) return { kind: 'unreachable' };
    const document: unknown = await response.json();
    const key = isValidDidDoc(document) && document.id === did ? getKey(document) : undefined;
    return key ? { kind: 'found', key } : { kind: 'none' };
  } catch (error) {
    const isBarred = error instanceof FetchError && (error.kind === 'private-address' || error.kind === 'invalid-url');
    return { kind: isBarred ? 'none' : 'unreachable' };
  }
}
