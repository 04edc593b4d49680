import { codeOf, messageOf } from '../runtime/errors.ts';
import { explainStoreFault, StoreError } from './store-error.ts';

const NO_TLS = /does not support SSL/;
const BROKEN_TLS = /^(ERR_SSL|EPROTO)/;

/** Matched against an error's code and message together, since pg and PgBouncer give many errors no code of their own. */
const ADVICE: [sign: RegExp, problem: string, fix: string][] = [
  [NO_TLS, 'offers no TLS', 'Turn it on at the server, or take sslmode out of DATABASE_URL.'],
  [BROKEN_TLS, 'could not set up TLS', 'Check sslcert and sslkey in DATABASE_URL, and the TLS settings of the server.'],
  [
    /^ERR_TLS_CERT_ALTNAME/,
    'has a certificate for another name',
    'Use that name in DATABASE_URL, or sslmode=verify-ca.',
  ],
  [
    /^(\w*CERT|UNABLE_TO_)/,
    'has a certificate that is not trusted',
    "Add sslrootcert=<file> to DATABASE_URL, with the certificate of your provider's authority.",
  ],
  [
    /^08P01 .*statement pooling/,
    'is behind a pooler that allows no transactions',
    'Use transaction or session pooling.',
  ],
  [
    /^08P01 query_wait_timeout|^ Query read timeout/,
    'did not answer in time',
    'Behind a pooler, allow three server connections for each cycle that runs at once.',
  ],
];

/** Adds the faults of TLS and of poolers to those that any store can have. */
export function explainPostgresFault(error: unknown, location: string): unknown {
  const advice = ADVICE.find(([sign]) => sign.test(`${codeOf(error) ?? ''} ${messageOf(error)}`));
  if (!advice) return explainStoreFault(error, location);
  const [, problem, fix] = advice;
  return new StoreError(`The store at ${location} ${problem} (${messageOf(error)}). ${fix}`, { cause: error });
}

export function offersNoTls(error: unknown): boolean {
  return NO_TLS.test(messageOf(error));
}

/** Whether to try again with TLS switched the other way. Not after a wrong password, which would be sent twice. */
export function refusesTransport(error: unknown): boolean {
  const code = codeOf(error) ?? '';
  // 28000 is a refusal by pg_hba.conf, and "SSL required" is PgBouncer's.
  return offersNoTls(error) || BROKEN_TLS.test(code) || code === '28000' || /SSL required/.test(messageOf(error));
}
