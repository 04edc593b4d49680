import { scryptSync } from 'node:crypto';
import { getPdsEndpoint, isValidDidDoc } from '@atproto/common-web';
import { z } from 'zod';
import { type Clock, HOUR_MS } from '../../runtime/clock.ts';
import type { Log } from '../../runtime/log.ts';
import { createRedactor } from '../../runtime/secrets.ts';
import { asFault, DeliveryFault } from '../delivery-fault.ts';
import { jsonOf, type TimedFetch } from '../timed-fetch.ts';
import { faultOf } from './faults.ts';
import type { SessionStore } from './sessions.ts';

/** Four tries a day stay under the lowest cap on logins that has been seen, which is ten. */
const REFUSED_LOGIN_REST_MS = 6 * HOUR_MS;

const token = z.string().regex(/^[!-~]+$/);
const tokenPair = z.object({ did: z.string().startsWith('did:'), accessJwt: token, refreshJwt: token });
const sessionReply = tokenPair.extend({ didDoc: z.unknown().optional() });
const tokensSchema = tokenPair.extend({ pds: z.url() });
const savedSchema = z.object({
  service: z.string(),
  handle: z.string(),
  tokens: tokensSchema.optional(),
  /** The last login was turned down. `passwordHash` tells whether the password has been changed since. */
  refusal: z.object({ passwordHash: z.string(), until: z.number(), reason: z.string() }).optional(),
});

export type Tokens = z.infer<typeof tokensSchema>;
type Saved = Pick<z.infer<typeof savedSchema>, 'tokens' | 'refusal'>;

export interface Login {
  service: string;
  handle: string;
  password: string;
  sessions: SessionStore;
  request: TimedFetch;
  clock: Clock;
  log: Log;
}

/** The cheapest way to usable tokens: the saved ones, then a refresh, then a login. `spent` were just turned down. */
export async function obtainTokens(login: Login, spent?: Tokens): Promise<Tokens> {
  const { tokens, refusal } = await readSaved(login);
  // Saved tokens that differ from the spent ones were renewed by another process.
  if (tokens && tokens.accessJwt !== spent?.accessJwt) return tokens;
  const renewed = (tokens && (await refresh(login, tokens))) ?? (await logIn(login, refusal));
  await save(login, { tokens: renewed });
  return renewed;
}

export function rejectsToken(response: Response, fault: DeliveryFault): boolean {
  if (fault.code === 'AccountTakedown' || fault.code === 'AccountDeactivated') return false;
  return response.status === 401 || fault.code === 'ExpiredToken' || fault.code === 'InvalidToken';
}

/** Undefined when the tokens have been revoked. Any other fault is thrown, and so keeps them. */
async function refresh(login: Login, tokens: Tokens): Promise<Tokens | undefined> {
  const response = await call(login, 'refreshSession', { headers: { authorization: `Bearer ${tokens.refreshJwt}` } });
  if (response.ok) return tokensIn(response, tokens.pds);
  const fault = await faultOf(response);
  if (!rejectsToken(response, fault)) throw notThePostsFault(fault, 'The Bluesky session could not be renewed.');
  login.log.info({ handle: login.handle }, 'The saved Bluesky session has ended, so a new login is needed.');
  return undefined;
}

async function logIn(login: Login, refusal: Saved['refusal']): Promise<Tokens> {
  const { handle, password, clock } = login;
  if (refusal && refusal.until > clock() && refusal.passwordHash === passwordHash(login)) {
    const next = `These credentials are not tried again before ${new Date(refusal.until).toISOString()}.`;
    throw new DeliveryFault('unavailable', `${refusal.reason} ${next}`);
  }
  const response = await call(login, 'createSession', {
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ identifier: handle, password }),
  });
  if (response.ok) return tokensIn(response, login.service);

  const answer = await faultOf(response);
  const isRefusal = response.status === 401 || answer.kind === 'refused' || answer.code === 'AccountTakedown';
  const fault = notThePostsFault(answer, `The login of ${handle} failed.`, isRefusal ? fixFor(answer) : undefined);
  if (isRefusal || answer.kind === 'limited') {
    const until = clock() + (isRefusal ? REFUSED_LOGIN_REST_MS : answer.waitMs);
    const reason = createRedactor([password])(fault.message);
    await save(login, { refusal: { passwordHash: passwordHash(login), until, reason } });
  }
  throw fault;
}

function fixFor({ code }: DeliveryFault): string {
  if (code === 'AccountTakedown') return 'The account is suspended: appeal in the Bluesky app.';
  const problem =
    code === 'AuthFactorTokenRequired'
      ? "BLUESKY_APP_PASSWORD holds the account's main password"
      : 'BLUESKY_HANDLE or BLUESKY_APP_PASSWORD is wrong';
  return `${problem}: create an app password in Bluesky under Settings, Privacy and security, App passwords.`;
}

function notThePostsFault(fault: DeliveryFault, what: string, fix?: string): DeliveryFault {
  const message = [what, fault.message, fix].filter(Boolean).join(' ');
  return new DeliveryFault(fault.kind === 'limited' ? 'limited' : 'unavailable', message, { waitMs: fault.waitMs });
}

function call({ service, request }: Login, method: string, init: RequestInit): Promise<Response> {
  return request(new URL(`/xrpc/com.atproto.server.${method}`, service), { ...init, method: 'POST' }).catch((error) => {
    throw notThePostsFault(asFault(error), 'Bluesky cannot be reached to log in.');
  });
}

/** The service that logs us in may be only an entryway. The DID document names the server that holds the account. */
async function tokensIn(response: Response, knownPds: string): Promise<Tokens> {
  const reply = sessionReply.safeParse(await jsonOf(response));
  if (!reply.success) {
    throw new DeliveryFault('unavailable', 'The reply to the login is not a Bluesky session. Check BLUESKY_SERVICE.');
  }
  const { didDoc, ...pair } = reply.data;
  return { ...pair, pds: (isValidDidDoc(didDoc) && getPdsEndpoint(didDoc)) || knownPds };
}

async function readSaved({ sessions, service, handle }: Login): Promise<Saved> {
  const saved = savedSchema.safeParse(await sessions.read()).data;
  return saved?.service === service && saved.handle === handle ? saved : {};
}

function save({ sessions, service, handle }: Login, saved: Saved): Promise<void> {
  return sessions.write({ service, handle, ...saved });
}

/** Slow on purpose: a mistyped password is close to a real one. */
function passwordHash({ password, service, handle }: Login): string {
  return scryptSync(password, `${service} ${handle}`, 16).toString('hex');
}
