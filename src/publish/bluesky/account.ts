import type { Agent } from '@atproto/api';
import { z } from 'zod';
import type { Clock } from '../../runtime/clock.ts';
import type { Log } from '../../runtime/log.ts';
import { jsonOf, timedFetch } from '../timed-fetch.ts';
import { faultOf } from './faults.ts';
import { BLUESKY_ENTRYWAY, type Directories, resolveHandleUrl } from './identity.ts';
import type { SessionStore } from './sessions.ts';

export interface BlueskyAccount {
  handle: string;
  /** When its login was taken from the settings. */
  configuredAt: number;
  /** Logs in only if no session is saved. The agent's calls renew the session when they need to. */
  agent(): Promise<Agent>;
  /** Anyone's DID, or undefined when no account has that handle. It needs no login. */
  didOf(handle: string): Promise<string | undefined>;
}

interface AccountOptions extends Omit<Directories, 'request'> {
  /** When set, no one else is asked where the account is. */
  service: string | undefined;
  /** The value of the `atproto-proxy` header on `app.bsky.*` calls. */
  appView?: string;
  handle: string;
  password: string;
  sessions: SessionStore;
  fetch: typeof fetch;
  log: Log;
  clock?: Clock;
  /** For each request. */
  timeoutMs?: number;
}

const resolvedHandle = z.object({ did: z.string().startsWith('did:') });

export function createBlueskyAccount(options: AccountOptions): BlueskyAccount {
  const { clock = Date.now } = options;
  const handle = options.handle.trim().replace(/^@/, '').toLowerCase();
  const service = options.service && new URL(options.service).origin;
  const request = timedFetch(options.fetch, options.timeoutMs);
  let agent: Promise<Agent> | undefined;
  return {
    handle,
    configuredAt: clock(),
    agent() {
      agent ??= import('./agent.ts')
        .then(({ openAgent }) => openAgent({ ...options, service, handle, request, clock }, options.appView))
        .catch((error: unknown) => {
          agent = undefined;
          throw error;
        });
      return agent;
    },
    async didOf(mentioned) {
      const response = await request(resolveHandleUrl(service ?? BLUESKY_ENTRYWAY, mentioned));
      if (response.ok) return resolvedHandle.safeParse(await jsonOf(response)).data?.did;
      const fault = await faultOf(response);
      if (fault.kind !== 'refused') throw fault;
    },
  };
}
