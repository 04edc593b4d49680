import type { Agent } from '@atproto/api';
import type { Clock } from '../../runtime/clock.ts';
import type { Log } from '../../runtime/log.ts';
import { timedFetch } from '../timed-fetch.ts';
import type { SessionStore } from './sessions.ts';

export interface BlueskyAccount {
  handle: string;
  /** Logs in only if no session is saved. The agent's calls renew the session when they need to. */
  agent(): Promise<Agent>;
}

interface AccountOptions {
  service: string;
  handle: string;
  password: string;
  sessions: SessionStore;
  fetch: typeof fetch;
  log: Log;
  clock?: Clock;
  /** For each request. */
  timeoutMs?: number;
}

export function createBlueskyAccount(options: AccountOptions): BlueskyAccount {
  const { password, sessions, log, clock = Date.now } = options;
  const handle = options.handle.trim().replace(/^@/, '').toLowerCase();
  const service = new URL(options.service).origin;
  const request = timedFetch(options.fetch, options.timeoutMs);
  let agent: Promise<Agent> | undefined;
  return {
    handle,
    agent() {
      agent ??= import('./agent.ts')
        .then(({ openAgent }) => openAgent({ service, handle, password, sessions, request, clock, log }))
        .catch((error: unknown) => {
          agent = undefined;
          throw error;
        });
      return agent;
    },
  };
}
