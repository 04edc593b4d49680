import { scryptSync } from 'node:crypto';
import { z } from 'zod';
import { type Clock, HOUR_MS } from '../../runtime/clock.ts';
import type { Log } from '../../runtime/log.ts';
import { createRedactor } from '../../runtime/secrets.ts';
import { asFault, DeliveryFault } from '../delivery-fault.ts';
import { jsonOf } from '../timed-fetch.ts';
import { faultOf, isAccountUnknown } from './faults.ts';
import { type Directories, findServer, serverIn, serverOf } from './identity.ts';
import type { SessionStore } from './sessions.ts';

/** Four tries a day stay under the lowest cap on logins that has been seen, which is ten. */
const REFUSED_LOGIN_REST_MS = 6 * HOUR_MS;

const token = z.string().regex(/^[!-~]+$/);
const tokenPair = z.object({ did: z.string().startsWith('did:'), accessJwt: token, refreshJwt: token });
const sessionReply = tokenPair.extend({
  didDoc: z.unknown().optional(),
  active: z.boolean().catch(true),
  status: z.string().catch('inactive'),
});
/** `issuer` gave the tokens and renews them. It may be only an entryway to `pds`, which holds the account. */
const tokensSchema = tokenPair.extend({ issuer: z.url(), pds: z.url() });
const savedSchema = z.object({
  service: z.string().optional(),
  handle: z.string(),
  passwordHash: z.string(),
  /** The account that this password has opened. */
  did: z.string().optional(),
  tokens: tokensSchema.optional(),
  /** The last login was turned down. */
  refusal: z.object({ until: z.number(), reason: z.string() }).optional(),
});

export type Tokens = z.infer<typeof tokensSchema>;
type Saved = Pick<z.infer<typeof savedSchema>, 'did' | 'tokens' | 'refusal'>;

export interface Login extends Directories {
  /** Undefined when the account's server is to be found from its handle. */
  service: string | undefined;
  handle: string;
  password: string;
  /** Tells whether a saved session was opened with this password. */
  passwordHash: string;
  sessions: SessionStore;
  clock: Clock;
  log: Log;
}

/** The cheapest way to usable tokens: the saved ones, then a refresh, then a login. `spent` were just turned down. */
export async function obtainTokens(login: Login, spent?: Tokens): Promise<Tokens> {
  const saved = await readSaved(login);
  const { tokens } = saved;
  // Saved tokens that differ from the spent ones were renewed by another process.
  if (tokens && tokens.accessJwt !== spent?.accessJwt) return tokens;
  if (!tokens) return logIn(login, saved);
  return (await refresh(login, tokens)) ?? logIn(login, saved);
}

/** Tokens for wherever the account is now. Its DID document says where, and a refresh brings a copy of that too. */
export async function followAccount(login: Login, tokens: Tokens): Promise<Tokens> {
  const server = login.service === undefined ? await serverOf(login, tokens.did).catch(asFault) : undefined;
  if (typeof server !== 'string' || server === tokens.pds) return obtainTokens(login, tokens);
  login.log.info({ handle: login.handle }, `The account has moved to ${server}.`);
  return logIn(login, await readSaved(login), server);
}

/** Whether anyone but the account's own server may be asked where the account is. */
export function mayHaveLeft({ service }: Login, { issuer, pds }: Tokens): boolean {
  return service === undefined || issuer !== pds;
}

export function rejectsToken(response: Response, fault: DeliveryFault): boolean {
  if (fault.code === 'AccountTakedown' || fault.code === 'AccountDeactivated') return false;
  return response.status === 401 || fault.code === 'ExpiredToken' || fault.code === 'InvalidToken';
}

/** Undefined when the tokens have been revoked. Any other fault is thrown, and so keeps them. */
async function refresh(login: Login, tokens: Tokens): Promise<Tokens | undefined> {
  const response = await call(login, tokens.issuer, 'refreshSession', {
    headers: { authorization: `Bearer ${tokens.refreshJwt}` },
  });
  if (response.ok) return keepSession(login, response, tokens);
  const fault = await faultOf(response);
  if (!rejectsToken(response, fault) && !isAccountUnknown(fault)) {
    const fix = fault.code === 'AccountTakedown' ? fixFor(login, fault) : undefined;
    throw notThePostsFault(fault, 'The Bluesky session could not be renewed.', fix);
  }
  login.log.info({ handle: login.handle }, 'The saved Bluesky session has ended, so a new login is needed.');
  return undefined;
}

async function logIn(login: Login, { did, refusal }: Saved, server = login.service): Promise<Tokens> {
  const { handle, password, clock } = login;
  if (refusal && refusal.until > clock()) {
    const next = `These credentials are not tried again before ${new Date(refusal.until).toISOString()}.`;
    throw new DeliveryFault('unavailable', `${refusal.reason} ${next}`);
  }
  // A password that has opened an account goes to that account's server, whoever holds the handle by now.
  const issuer = server ?? (await findServer(login, handle, did));
  const response = await call(login, issuer, 'createSession', {
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ identifier: handle, password }),
  });
  if (response.ok) return keepSession(login, response, { issuer, pds: issuer });

  const answer = await faultOf(response);
  const isRefusal = response.status === 401 || answer.kind === 'refused' || answer.code === 'AccountTakedown';
  const fault = notThePostsFault(
    answer,
    `The login of ${handle} failed.`,
    isRefusal ? fixFor(login, answer) : undefined,
  );
  if (isRefusal || answer.kind === 'limited') {
    const until = clock() + (isRefusal ? REFUSED_LOGIN_REST_MS : answer.waitMs);
    const reason = createRedactor([password])(fault.message);
    await save(login, { did, refusal: { until, reason } });
  }
  throw fault;
}

function fixFor({ service }: Login, { code }: DeliveryFault): string {
  if (code === 'AccountTakedown') return 'The account is suspended: appeal in the Bluesky app.';
  const create = 'create an app password in Bluesky under Settings, Privacy and security, App passwords.';
  if (code === 'AuthFactorTokenRequired') return `BLUESKY_APP_PASSWORD holds the account's main password: ${create}`;
  const elsewhere = service ? ` If the account is not on ${new URL(service).host}, unset BLUESKY_SERVICE.` : '';
  return `BLUESKY_HANDLE or BLUESKY_APP_PASSWORD is wrong: ${create}${elsewhere}`;
}

function notThePostsFault(fault: DeliveryFault, what: string, fix?: string): DeliveryFault {
  const message = [what, fault.message, fix].filter(Boolean).join(' ');
  return new DeliveryFault(fault.kind === 'limited' ? 'limited' : 'unavailable', message, { waitMs: fault.waitMs });
}

function call({ request }: Login, server: string, method: string, init: RequestInit): Promise<Response> {
  return request(new URL(`/xrpc/com.atproto.server.${method}`, server), { ...init, method: 'POST' }).catch((error) => {
    throw notThePostsFault(asFault(error), 'Bluesky cannot be reached to log in.');
  });
}

/** The tokens of an inactive account are saved too, so that waiting for it to come back costs no logins. */
async function keepSession(login: Login, response: Response, known: Pick<Tokens, 'issuer' | 'pds'>): Promise<Tokens> {
  const reply = sessionReply.safeParse(await jsonOf(response));
  if (!reply.success) {
    throw new DeliveryFault('unavailable', 'The reply to the login is not a Bluesky session. Check BLUESKY_SERVICE.');
  }
  const { didDoc, active, status, ...pair } = reply.data;
  const named = serverIn(didDoc) ?? known.pds;
  // The server that an account has left names the new one, where its own tokens are worth nothing.
  const tokens = { ...pair, issuer: known.issuer, pds: active ? named : known.pds };
  await save(login, { did: tokens.did, tokens });
  if (active) return tokens;

  const fix = status === 'deactivated' ? 'Reactivate it in the Bluesky app.' : "Ask the server's operator why.";
  const elsewhere = named === known.pds ? 'another server' : named;
  const moved = login.service ? ` If it has moved to ${elsewhere}, set BLUESKY_SERVICE to that, or unset it.` : '';
  const state = `The account ${login.handle} has the status "${status}" on ${new URL(known.issuer).host}.`;
  throw new DeliveryFault('unavailable', `${state} ${fix}${moved}`);
}

/** A handle can pass to another account, so a session counts only for the password that opened it. */
async function readSaved({ sessions, service, handle, passwordHash }: Login): Promise<Saved> {
  const saved = savedSchema.safeParse(await sessions.read()).data;
  return saved?.handle === handle && saved.service === service && saved.passwordHash === passwordHash ? saved : {};
}

function save({ sessions, service, handle, passwordHash }: Login, saved: Saved): Promise<void> {
  return sessions.write({ service, handle, passwordHash, ...saved });
}

/** Slow on purpose: the hash is saved, and the password may be one that can be guessed. */
export function hashPassword({ password, handle }: Pick<Login, 'password' | 'handle'>): string {
  return scryptSync(password, `skydesk ${handle}`, 16).toString('hex');
}
