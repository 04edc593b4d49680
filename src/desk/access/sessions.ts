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

export async function openSession(desk: Desk, exchange: Exchange): Promise<void> {
  const id = newSecret();
  await writeNote(desk.store, noteKey(desk, id), true, desk.clock() + SESSION_MS);
  setCookie(exchange, cookieName(desk), id, { ...cookieOptions(exchange), maxAge: SESSION_MS / SECOND_MS });
}

export async function findSession(desk: Desk, exchange: Exchange): Promise<Session | undefined> {
  const id = getCookie(exchange, cookieName(desk));
  if (!id || !(await readNote(desk.store, noteKey(desk, id), desk.clock()))) return undefined;
  return { id, csrf: digest(`csrf ${id}`).toString('base64url') };
}

export async function closeSession(desk: Desk, exchange: Exchange, { id }: Session): Promise<void> {
  await deleteNote(desk.store, noteKey(desk, id));
  deleteCookie(exchange, cookieName(desk), cookieOptions(exchange));
}

/** Lax, because a Strict cookie is withheld from the redirect after a login link that was opened from a web page. */
export function cookieOptions({ req }: Exchange): CookieOptions {
  const secure =
    /^https/i.test(req.header('x-forwarded-proto') ?? '') ||
    /proto="?https/i.test(req.header('forwarded') ?? '') ||
    /^https:/.test(req.header('origin') ?? req.url);
  return { path: '/', httpOnly: true, sameSite: 'Lax', secure };
}

/** Cookies take no notice of ports, so two bots on one host need two names. */
function cookieName({ settings }: Desk): string {
  return `skydesk-session-${settings.bot}`;
}

function noteKey({ token }: Desk, id: string): string {
  return `desk-session ${createHmac('sha256', token).update(id).digest('base64url')}`;
}
