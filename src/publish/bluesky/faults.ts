import { z } from 'zod';
import { retryAfterMs } from '../../net/retry-after.ts';
import { SECOND_MS } from '../../runtime/clock.ts';
import { messageOf } from '../../runtime/errors.ts';
import { DeliveryFault, kindOfStatus } from '../delivery-fault.ts';
import { jsonOf } from '../timed-fetch.ts';

const errorBody = z.object({ error: z.string(), message: z.string().optional() });

/** Errors that come with status 400 and are about the account or its login, not about what was sent. */
const ACCOUNT_ERROR = /^(Account|Repo|Auth)|Token$|^(Could not find (repo|account|user)|Account )/;
const ACCOUNT_UNKNOWN = /\b(RepoNotFound|AccountNotFound|Could not find (repo|account|user))\b/;
const ACCOUNT_INACTIVE = /^(Account|Repo)(Deactivated|Takedown|Takendown|Suspended)$/;

export async function faultOf(response: Response): Promise<DeliveryFault> {
  const { status, headers } = response;
  const { error: code, message = '' } = errorBody.safeParse(await jsonOf(response)).data ?? {};
  const detail = message ? `: ${message.replace(/\.$/, '')}` : '';
  const said = `Bluesky answered ${[status, code].filter(Boolean).join(' ')}${detail}.`;
  if (status === 429) return new DeliveryFault('limited', said, { code, waitMs: statedWaitMs(headers) });
  const isAboutAccount = ACCOUNT_ERROR.test(code ?? '') || ACCOUNT_ERROR.test(message);
  if (isAboutAccount && status < 500) return new DeliveryFault('unavailable', said, { code });
  // A 400 that is not in the protocol's form comes from a gateway, and may say nothing about the post.
  const isAboutContent = (status === 400 && code) || status === 413;
  return new DeliveryFault(isAboutContent ? 'refused' : kindOfStatus(status), said, { code });
}

/** The server has no such account. It often says so in the message alone, under the code `InvalidRequest`. */
export function isAccountUnknown({ message }: DeliveryFault): boolean {
  return ACCOUNT_UNKNOWN.test(message);
}

/** The server does not serve the account, which may be inactive or on another server. */
export function isAccountAbsent(fault: DeliveryFault): boolean {
  return isAccountUnknown(fault) || ACCOUNT_INACTIVE.test(fault.code ?? '');
}

function statedWaitMs(headers: Headers): number | undefined {
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  const reset = headers.get('ratelimit-reset');
  return retryAfterMs(headers.get('retry-after'), now) ?? (reset ? Number(reset) * SECOND_MS - now : undefined);
}

/** The data of an SDK call. The SDK wraps whatever is thrown beneath it, so this takes it out again. */
export async function answerTo<T>(call: Promise<{ data: T }>): Promise<T> {
  try {
    return (await call).data;
  } catch (error) {
    if (error instanceof Error && error.cause instanceof DeliveryFault) throw error.cause;
    throw new DeliveryFault('unknown', `The call to Bluesky failed: ${messageOf(error)}`);
  }
}

/** For `.catch`: turns one named error into undefined. */
export function ignoring(code: string): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof DeliveryFault && error.code === code)) throw error;
  };
}
