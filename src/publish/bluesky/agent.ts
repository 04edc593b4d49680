import { Agent } from '@atproto/api';
import { asFault, DeliveryFault } from '../delivery-fault.ts';
import { faultOf, isAccountAbsent } from './faults.ts';
import {
  followAccount,
  hashPassword,
  type Login,
  mayHaveLeft,
  obtainTokens,
  rejectsToken,
  type Tokens,
} from './login.ts';

/** Saved tokens may be spent twice over: ours, and then those that another process saved long ago. */
const MAX_RENEWALS_PER_CALL = 2;

/**
 * The SDK's own session refreshes on every resume, does not wait for new tokens to be saved, and cannot log in again
 * when they are revoked. This one does, and every error reply reaches the caller as a DeliveryFault.
 * `appView` is the service that the account's server is to pass `app.bsky.*` calls on to.
 */
export async function openAgent(details: Omit<Login, 'passwordHash'>, appView: string | undefined): Promise<Agent> {
  const login = { ...details, passwordHash: hashPassword(details) };
  let tokens = await obtainTokens(login);
  const { did } = tokens;
  let renewal: Promise<Tokens> | undefined;

  async function renew(spent: Tokens, obtain: (login: Login, spent: Tokens) => Promise<Tokens>): Promise<void> {
    if (tokens !== spent) return;
    renewal ??= obtain(login, spent).finally(() => {
      renewal = undefined;
    });
    const renewed = await renewal;
    if (renewed.did !== did) {
      throw new DeliveryFault('unavailable', `${login.handle} has just become another account. Run this again.`);
    }
    tokens = renewed;
  }

  /** Looks for the account elsewhere if the fault gives cause, and tells whether it is on another server now. */
  async function hasMoved(used: Tokens, fault: DeliveryFault, isRead: boolean): Promise<boolean> {
    if (isAccountAbsent(fault)) await renew(used, followAccount);
    // A server that has closed down cannot say so. A write of unknown outcome is left for the outbox to settle.
    else if (isRead && isSilent(fault) && mayHaveLeft(login, used)) await renew(used, followAccount).catch(asFault);
    return tokens.pds !== used.pds;
  }

  async function fetchHandler(path: string, init: RequestInit): Promise<Response> {
    let renewals = 0;
    let hasFollowed = false;
    for (;;) {
      const used = tokens;
      const headers = new Headers(init.headers);
      headers.set('authorization', `Bearer ${used.accessJwt}`);
      if (appView && path.startsWith('/xrpc/app.bsky.')) headers.set('atproto-proxy', appView);
      const response = await login.request(new URL(path, used.pds), { ...init, headers }).catch(asFault);
      const isAnswered = !(response instanceof DeliveryFault);
      if (isAnswered && response.ok) return response;
      const fault = isAnswered ? await faultOf(response) : response;
      if (isAnswered && rejectsToken(response, fault)) {
        if (renewals++ === MAX_RENEWALS_PER_CALL) throw fault;
        await renew(used, obtainTokens);
      } else {
        if (hasFollowed || !(await hasMoved(used, fault, init.method?.toUpperCase() === 'GET'))) throw fault;
        hasFollowed = true;
      }
    }
  }

  return new Agent({ did, fetchHandler });
}

/** No answer, or one that is not in the protocol's form. */
function isSilent({ kind, code }: DeliveryFault): boolean {
  return kind === 'unknown' || (kind !== 'limited' && code === undefined);
}
