import { codeOf, messageOf } from '../runtime/errors.ts';

export class StoreError extends Error {
  override name = 'StoreError';
}

const ADVICE: [code: RegExp, problem: string, fix: string][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT|53100)$/, 'has a full disk', 'Free some space, then run again.'],
  [
    /^(SQLITE_CORRUPT|SQLITE_NOTADB|XX00[12])/,
    'is corrupt',
    'Restore a backup, or move it aside: history is then rebuilt from the account.',
  ],
  [/^SQLITE_IOERR/, 'cannot be read or written', 'Check that its disk is neither full nor failing.'],
  [
    /^(SQLITE_READONLY|SQLITE_CANTOPEN|EACCES|EPERM|EROFS|ENOTDIR|EEXIST)/,
    'is not writable',
    'Set SKYDESK_STATE_DIR to a folder that this user may write to.',
  ],
  [/^SQLITE_BUSY/, 'is locked by another program', 'Close that program, then run again.'],
  [
    /^(ECONNREFUSED|ECONNRESET|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|28...|3D000|57P0.)$/,
    'cannot be reached',
    'Check DATABASE_URL, and that the server is running.',
  ],
];

/** Words a driver's error so that an operator can act on it. Errors that are our own bugs pass unchanged. */
export function explainStoreFault(error: unknown, location: string): unknown {
  const advice = ADVICE.find(([code]) => code.test(codeOf(error) ?? ''));
  if (!advice) return error;
  const [, problem, fix] = advice;
  return new StoreError(`The store at ${location} ${problem} (${messageOf(error)}). ${fix}`, { cause: error });
}
