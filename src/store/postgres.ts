import { createHash } from 'node:crypto';
import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { messageOf } from '../runtime/errors.ts';
import { explainingFaults } from './explaining-driver.ts';
import type { Engine, Lock } from './store.ts';
import { explainStoreFault, StoreError } from './store-error.ts';
import type { Tables } from './tables.ts';

/** Connections are what a fleet runs out of first, and a cycle's queries are mostly one after another. */
const POOL_SIZE = 2;
const CONNECT_TIMEOUT_MS = 30_000;
const LOCK_CHECK_TIMEOUT_MS = 10_000;
/** The server notices a vanished holder, and frees its lock, after about a minute. */
const NOTICE_DEAD_CLIENT =
  'set tcp_keepalives_idle = 30; set tcp_keepalives_interval = 10; set tcp_keepalives_count = 3';

export function openPostgres(url: string): Engine {
  const { host, pathname } = new URL(url);
  const location = `postgres://${host}${pathname}`;
  // Times and counts fit a double, so they need not come back as strings.
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const config = { connectionString: url, application_name: 'skydesk', connectionTimeoutMillis: CONNECT_TIMEOUT_MS };
  const pool = new pg.Pool({ ...config, types, max: POOL_SIZE });
  // A dropped connection is reported by the query that meets it. Unheard, the event would end the process.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  const db = new Kysely<Tables>({ dialect: explainingFaults(new PostgresDialect({ pool }), location) });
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
    tryLock: (name) => advisoryLock({ ...config, query_timeout: LOCK_CHECK_TIMEOUT_MS }, name, location),
    async sizeBytes() {
      const { rows } = await sql<{ bytes: number }>`select pg_database_size(current_database()) as bytes`.execute(db);
      return rows[0]?.bytes ?? 0;
    },
    // The server checks its own pages as it reads them.
    async checkIntegrity() {},
  };
}

function ignore(): void {}

function lockNumber(name: string): string {
  return createHash('sha256').update(`skydesk ${name}`).digest().readBigInt64BE().toString();
}

/** The lock lives exactly as long as a connection of its own. */
async function advisoryLock(config: pg.ClientConfig, name: string, location: string): Promise<Lock | undefined> {
  const client = new pg.Client(config).on('error', ignore);
  try {
    await client.connect();
    await client.query(NOTICE_DEAD_CLIENT);
    const { rows } = await client.query('select pg_try_advisory_lock($1) as taken', [lockNumber(`lock ${name}`)]);
    if (!rows[0].taken) return await client.end().then(() => undefined);
  } catch (error) {
    await client.end();
    throw explainStoreFault(error, location);
  }
  return {
    async assertHeld() {
      await client.query('select 1').catch((error: unknown) => {
        throw new StoreError(
          `The lock on ${location} was lost with its connection (${messageOf(error)}). ` +
            'Nothing more is published in this cycle; the next one carries on.',
        );
      });
    },
    async release() {
      // Ending the connection frees the lock too, but only once the server has got round to it.
      await client.query('select pg_advisory_unlock_all()').catch(ignore);
      await client.end();
    },
  };
}
