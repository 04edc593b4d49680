import { deleteCookie, getSignedCookie, setSignedCookie } from 'hono/cookie';
import { clip } from '../text/length.ts';
import { cookieName, cookieOptions } from './access/sessions.ts';
import type { Exchange } from './context.ts';

// What came of an action, carried across the redirect that follows it. It is signed, so no link can make the desk say anything.

const COOKIE_PREFIX = 'skydesk-flash';
const KEEP_SECONDS = 60;
/** Encoded, three times this still fits in a cookie. */
const MAX_MESSAGE_BYTES = 1000;

export interface Flash {
  ok: boolean;
  message: string;
}

export async function leaveFlash(exchange: Exchange, sessionId: string, { ok, message }: Flash): Promise<void> {
  const value = JSON.stringify({ ok, message: clip(message, MAX_MESSAGE_BYTES, MAX_MESSAGE_BYTES) });
  await setSignedCookie(exchange, cookieName(exchange, COOKIE_PREFIX), value, sessionId, {
    ...cookieOptions(exchange),
    maxAge: KEEP_SECONDS,
  });
}

export async function takeFlash(exchange: Exchange): Promise<Flash | undefined> {
  const session = exchange.get('session');
  const name = cookieName(exchange, COOKIE_PREFIX);
  const value = session && (await getSignedCookie(exchange, session.id, name));
  if (!value) return undefined;
  deleteCookie(exchange, name, cookieOptions(exchange));
  return JSON.parse(value);
}
