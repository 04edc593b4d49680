import { createHash } from 'node:crypto';
import pg from 'pg';
import { MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import { explainPostgresFault } from './postgres-faults.ts';
import type { Lock } from './store.ts';
import { StoreError } from './store-error.ts';

const CHECK_TIMEOUT_MS = 10 * SECOND_MS;
/** The server frees the lock of a holder that has been silent this long, as when its machine has vanished. */
const MAX_SILENCE_MS = 2 * MINUTE_MS;
const CHECK_EVERY_MS = 20 * SECOND_MS;

/** At this isolation level an idle transaction keeps no snapshot, so it does not hold up vacuuming. */
const BEGIN = `begin isolation level read committed;
  set local idle_in_transaction_session_timeout = ${MAX_SILENCE_MS};
  select set_config(name, '0', true) from pg_settings where name = 'transaction_timeout'`;

export function lockNumber(name: string): string {
  return createHash('sha256').update(`skydesk ${name}`).digest().readBigInt64BE().toString();
}

/**
 * The lock belongs to a transaction that stays open on a connection of its own. A session's lock would not do: a
 * transaction pooler lends one session to many clients, and keeps it, with its locks, after they have gone.
 */
export async function advisoryLock(config: pg.ClientConfig, name: string, location: string): Promise<Lock | undefined> {
  // A dropped connection is reported by the query that meets it. Without a listener, this event would end the process.
  const client = new pg.Client({ ...config, query_timeout: CHECK_TIMEOUT_MS }).on('error', () => {});

  async function end(): Promise<void> {
    // Ending the connection frees the lock too, but only once the server has got round to it.
    await client.query('rollback').catch(() => {});
    await client.end();
  }

  try {
    await client.connect();
    await client.query(BEGIN);
    // With the number as a parameter, the server would keep this statement's snapshot until the next one.
    const { rows } = await client.query(`select pg_try_advisory_xact_lock('${lockNumber(`lock ${name}`)}') as taken`);
    if (!rows[0].taken) return await end().then(() => undefined);
  } catch (error) {
    await client.end();
    throw explainPostgresFault(error, location);
  }

  // Callers share a check that is under way, because pg prints a warning when queries queue up on one connection.
  let checking: Promise<unknown> | undefined;
  function check(): Promise<unknown> {
    checking ??= client.query('select 1').finally(() => {
      checking = undefined;
    });
    return checking;
  }
  const timer = setInterval(() => check().catch(() => {}), CHECK_EVERY_MS).unref();

  return {
    async assertHeld() {
      await check().catch((error: unknown) => {
        throw new StoreError(
          `The lock on ${location} was lost with its connection (${messageOf(error)}). ` +
            'Nothing more is published in this cycle; the next one carries on.',
        );
      });
    },
    release() {
      clearInterval(timer);
      return end();
    },
  };
}
