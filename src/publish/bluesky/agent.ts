import { Agent } from '@atproto/api';
import { faultOf } from './faults.ts';
import { type Login, obtainTokens, rejectsToken, type Tokens } from './login.ts';

/** Saved tokens may be spent twice over: ours, and then those that another process saved long ago. */
const MAX_RENEWALS_PER_CALL = 2;

/**
 * The SDK's own session refreshes on every resume, does not wait for new tokens to be saved, and cannot log in again
 * when they are revoked. This one does, and every error reply reaches the caller as a DeliveryFault.
 */
export async function openAgent(login: Login): Promise<Agent> {
  let tokens = await obtainTokens(login);
  let renewal: Promise<Tokens> | undefined;

  async function renew(spent: Tokens): Promise<void> {
    if (tokens !== spent) return;
    renewal ??= obtainTokens(login, spent).finally(() => {
      renewal = undefined;
    });
    tokens = await renewal;
  }

  async function fetchHandler(path: string, init: RequestInit): Promise<Response> {
    for (let renewals = 0; ; renewals++) {
      const used = tokens;
      const headers = new Headers(init.headers);
      headers.set('authorization', `Bearer ${used.accessJwt}`);
      const response = await login.request(new URL(path, used.pds), { ...init, headers });
      if (response.ok) return response;
      const fault = await faultOf(response);
      if (!rejectsToken(response, fault) || renewals === MAX_RENEWALS_PER_CALL) throw fault;
      await renew(used);
    }
  }

  return new Agent({ did: tokens.did, fetchHandler });
}
