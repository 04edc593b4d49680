import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { allowSlowConnections } from '../runtime/slow-connections.ts';
import { explainingFaults } from './explaining-driver.ts';
import { explainPostgresFault, offersNoTls, refusesTransport } from './postgres-faults.ts';
import { advisoryLock, lockNumber } from './postgres-lock.ts';
import { planTls, type Transport } from './postgres-tls.ts';
import type { Engine } from './store.ts';
import type { Tables } from './tables.ts';

/** Connections are what a fleet runs out of first, and a cycle's queries are mostly one after another. */
const POOL_SIZE = 2;
const CONNECT_TIMEOUT_MS = 30_000;

interface Connected {
  pool: pg.Pool;
  /** What the server took, for further connections. */
  config: pg.ClientConfig;
}

export function openPostgres(url: string): Engine {
  const { host, pathname } = new URL(url);
  const location = `postgres://${host}${pathname}`;
  allowSlowConnections();
  let connecting: Promise<Connected> | undefined;
  function connected(): Promise<Connected> {
    connecting ??= connect(url).catch((error: unknown) => {
      connecting = undefined;
      throw explainPostgresFault(error, location);
    });
    return connecting;
  }
  const pool = async () => (await connected()).pool;
  const dialect = explainingFaults(new PostgresDialect({ pool }), location, explainPostgresFault);
  const db = new Kysely<Tables>({ dialect });
  return {
    kind: 'postgres',
    location,
    db,
    async hasTable(connection, name) {
      const found = sql`select 1 from pg_tables where schemaname = current_schema() and tablename = ${name}`;
      return (await found.execute(connection)).rows.length > 0;
    },
    async excludeOtherMigrations(transaction) {
      await sql`select pg_advisory_xact_lock(${lockNumber('migrations')})`.execute(transaction);
    },
    tryLock: async (name) => advisoryLock((await connected()).config, name, location),
    async sizeBytes() {
      const { rows } = await sql<{ bytes: number }>`select pg_database_size(current_database()) as bytes`.execute(db);
      return rows[0]?.bytes ?? 0;
    },
    // The server checks its own pages as it reads them.
    async checkIntegrity() {},
  };
}

/** pg cannot fall back from TLS to plain text or the other way, so the first connection settles which is used. */
async function connect(url: string): Promise<Connected> {
  const { connectionString, first, second } = planTls(url, process.env);
  try {
    return await openPool(connectionString, first);
  } catch (firstError) {
    if (second === undefined || !refusesTransport(firstError)) throw firstError;
    return openPool(connectionString, second).catch((secondError: unknown) => {
      // Where the server has TLS, its answer to that attempt names the real cause.
      const [overTls, inPlain] = first ? [firstError, secondError] : [secondError, firstError];
      throw offersNoTls(overTls) ? inPlain : overTls;
    });
  }
}

async function openPool(connectionString: string, ssl: Transport): Promise<Connected> {
  // Times and counts fit a double, so they need not come back as strings.
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const config = { connectionString, ssl, application_name: 'skydesk', connectionTimeoutMillis: CONNECT_TIMEOUT_MS };
  const pool = new pg.Pool({ ...config, types, max: POOL_SIZE });
  // A dropped connection is reported by the query that meets it. Without a listener, this event would end the process.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  (await pool.connect()).release();
  return { pool, config };
}

function ignore(): void {}
