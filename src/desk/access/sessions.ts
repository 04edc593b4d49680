import { createHmac } from 'node:crypto';
import { deleteCookie, getCookie, setCookie } from 'hono/cookie';
import type { CookieOptions } from 'hono/utils/cookie';
import { DAY_MS, SECOND_MS } from '../../runtime/clock.ts';
import { deleteNote, readNote, writeNote } from '../../store/notes.ts';
import type { Desk, Exchange, Session } from '../context.ts';
import { digest, newSecret } from './token.ts';

// The cookie holds a random id. The store holds that id signed with the token, so sessions outlive a restart,
// a copy of the store opens none, and a new token ends them all.

const SESSION_MS = 30 * DAY_MS;
const COOKIE_PREFIX = 'skydesk-session';
/** A browser sends the cookies of every desk on the host, and each one that is tried costs a query. */
const MAX_COOKIES_TRIED = 8;

export async function openSession(desk: Desk, exchange: Exchange): Promise<void> {
  const id = newSecret();
  await writeNote(desk.store, noteKey(desk, id), true, desk.clock() + SESSION_MS);
  const options = { ...cookieOptions(exchange), maxAge: SESSION_MS / SECOND_MS };
  setCookie(exchange, cookieName(exchange, COOKIE_PREFIX), id, options);
}

/** The desk's own cookie comes first. Another may still be its own, from before it moved to this port. */
export async function findSession(desk: Desk, exchange: Exchange): Promise<Session | undefined> {
  const { [cookieName(exchange, COOKIE_PREFIX)]: own, ...others } = getCookie(exchange);
  const ids = [own, ...Object.entries(others).map(([name, id]) => name.startsWith(COOKIE_PREFIX) && id)];
  for (const id of ids.filter((each) => typeof each === 'string').slice(0, MAX_COOKIES_TRIED)) {
    const isOpen = await readNote(desk.store, noteKey(desk, id), desk.clock());
    if (isOpen) return { id, csrf: digest(`csrf ${id}`).toString('base64url') };
  }
  return undefined;
}

export async function closeSession(desk: Desk, exchange: Exchange, { id }: Session): Promise<void> {
  await deleteNote(desk.store, noteKey(desk, id));
  deleteCookie(exchange, cookieName(exchange, COOKIE_PREFIX), cookieOptions(exchange));
}

/** Lax, because a Strict cookie is withheld from the redirect after a login link that was opened from a web page. */
export function cookieOptions({ req }: Exchange): CookieOptions {
  const secure =
    /^https/i.test(req.header('x-forwarded-proto') ?? '') ||
    /proto="?https/i.test(req.header('forwarded') ?? '') ||
    /^https:/.test(req.header('origin') ?? req.url);
  return { path: '/', httpOnly: true, sameSite: 'Lax', secure };
}

/**
 * Cookies take no notice of ports, so two desks on one host need two names. The name comes from the address that was
 * asked for, because two bots may share a name, a token and, in containers, the port that they listen on.
 */
export function cookieName({ req }: Exchange, prefix: string): string {
  return `${prefix}-${digest(new URL(req.url).host).toString('hex').slice(0, 8)}`;
}

function noteKey({ token }: Desk, id: string): `desk-session ${string}` {
  return `desk-session ${createHmac('sha256', token).update(id).digest('base64url')}`;
}
