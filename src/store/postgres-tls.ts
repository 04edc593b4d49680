import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { InputError, messageOf } from '../runtime/errors.ts';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

/** The older `ssl` parameter, as an sslmode. */
const MODE_OF_SSL: Record<string, string> = { true: 'require', 1: 'require', false: 'disable', 0: 'disable' };

/** pg gives these meanings of its own, which would override ours, so it never sees them. */
const TLS_PARAMETERS = ['ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'uselibpqcompat'];

/** False is a connection in plain text. */
export type Transport = ConnectionOptions | false;

interface TlsPlan {
  connectionString: string;
  first: Transport;
  /** To try when the server will not take the first. */
  second?: Transport;
}

/** Reads a database URL's TLS parameters, and the PGSSL variables that stand in for them, as libpq and `psql` do. */
export function planTls(address: string, env: NodeJS.ProcessEnv): TlsPlan {
  const url = new URL(address);
  const given = new URLSearchParams(url.search);
  for (const name of TLS_PARAMETERS) if (given.has(name)) url.searchParams.delete(name);
  const connectionString = url.href;
  const parameter = (name: string) => given.get(name) || env[`PG${name.toUpperCase()}`] || undefined;

  const rootPath = parameter('sslrootcert');
  // Unlike libpq, take a named authority to mean that it should be checked, even with no sslmode.
  const needsTls = rootPath !== undefined || parameter('sslnegotiation') === 'direct';
  const usualMode = rootPath === 'system' ? 'verify-full' : needsTls ? 'require' : 'prefer';
  const ssl = given.get('ssl') ?? '';
  const mode = given.get('sslmode') || MODE_OF_SSL[ssl] || ssl || env.PGSSLMODE || usualMode;
  // "no-verify" is pg's own word for TLS with no check at all.
  if (!MODES.includes(mode) && mode !== 'no-verify') {
    throw new InputError(`DATABASE_URL: sslmode is "${mode}", and must be one of ${MODES.join(', ')}.`);
  }
  const isLocalSocket = /^(\/|%2f)/i.test(given.get('host') || url.hostname || env.PGHOST || '');
  if (mode === 'disable' || isLocalSocket) return { connectionString, first: false };

  const homeRoot = join(env.HOME ?? homedir(), '.postgresql', 'root.crt');
  const root = rootPath ?? (existsSync(homeRoot) ? homeRoot : undefined);
  const ca = root === 'system' ? undefined : readPem('sslrootcert', root);
  const tls: ConnectionOptions = {
    ca,
    cert: readPem('sslcert', parameter('sslcert')),
    key: readPem('sslkey', parameter('sslkey')),
    rejectUnauthorized: mode.startsWith('verify-') || (mode === 'require' && root !== undefined),
    // Anyone can get a certificate from a public authority, so the host name goes unchecked only with a private one.
    ...(ca !== undefined && mode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
  if (mode === 'allow') return { connectionString, first: false, second: tls };
  return { connectionString, first: tls, second: mode === 'prefer' ? false : undefined };
}

function readPem(parameter: string, path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, 'utf8');
  } catch (error) {
    throw new InputError(`DATABASE_URL: the file named by ${parameter} cannot be read (${messageOf(error)}).`);
  }
}
