import pLimit from 'p-limit';
import { type Decision, refused } from '../../publish/decision.ts';
import type { PostStatus } from '../../store/tables.ts';
import type { Desk } from '../context.ts';
import type { Flash } from '../flash.ts';

const NO_ACCOUNT = refused(
  'This is a dry run, which never touches an account. Start without --dry-run, with BLUESKY_HANDLE and BLUESKY_APP_PASSWORD set.',
);

export const QUEUED = 'It could not go out just now, so the next cycle sends it.';

/** Two sends at once would contend for the lock, and the loser's post would wait for the next cycle. */
const inTurn = pLimit(1);

/** Everything that touches the account goes this way. */
export function withAccount({ mode }: Desk, act: () => Promise<Decision>): Promise<Decision> {
  return mode === 'dry-run' ? Promise.resolve(NO_ACCOUNT) : inTurn(act);
}

/** The words for each status that an action may leave a post in when it works. */
export type Successes = Partial<Record<PostStatus, string>>;

export function inWords({ mode }: Desk, decision: Decision, successes: Successes): Flash {
  if (decision.kind === 'refused') return { ok: false, message: decision.reason };
  const { status, reason } = decision.post;
  const message = successes[status];
  if (!message) return { ok: false, message: `It was not posted. ${reason ?? ''}` };
  const words = mode === 'demo' && status === 'posted' ? message.replace('.', ', within this demo only.') : message;
  return { ok: true, message: [words, decision.notice].filter(Boolean).join(' ') };
}
