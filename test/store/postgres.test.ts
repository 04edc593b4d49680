import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { afterAll, afterEach, beforeAll, describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { shippedPath } from '../../src/runtime/package.ts';
import { readNote, writeNote } from '../../src/store/notes.ts';
import { planTls } from '../../src/store/postgres-tls.ts';
import { temporaryFolder } from '../support/folder.ts';
import { createDatabase, query, startPgBouncer, startPostgres } from '../support/postgres.ts';
import { temporaryStore } from '../support/store.ts';

afterEach(() => vi.unstubAllEnvs());

describe('TLS, on a server with a private authority', () => {
  const server = {};
  beforeAll(async () => {
    const rules = ['host all postgres', 'hostssl all tls_only', 'hostnossl all plain_only'];
    const access = rules.map((rule) => `${rule} 127.0.0.1/32 trust\n`).join('');
    Object.assign(server, await startPostgres({ tls: true, access }));
    await query(server.url, 'create role tls_only superuser login; create role plain_only superuser login');
  });
  afterAll(() => server.close());

  /** `address` is the user, the host and the query. ROOT stands for the authority's certificate. */
  function urlOf(address) {
    const [login, search = ''] = address.replace('ROOT', server.rootCert).split('?');
    return `postgres://${login}:${new URL(server.url).port}/postgres?${search}`;
  }

  /** For the connection that holds the lock, and for the one that asks. */
  async function areEncrypted(databaseUrl) {
    const { db, engine } = await temporaryStore({ databaseUrl });
    const lock = await engine.tryLock('world');
    const ours = sql`select ssl from pg_stat_ssl
      where pid = pg_backend_pid() or pid in (select pid from pg_locks where locktype = 'advisory')`;
    const { rows } = await ours.execute(db).finally(() => lock.release());
    return rows.map(({ ssl }) => ssl);
  }

  test.each([
    ['postgres@127.0.0.1', true],
    ['plain_only@127.0.0.1', false],
    ['postgres@127.0.0.1?sslmode=disable', false],
    ['postgres@127.0.0.1?sslmode=allow', false],
    ['tls_only@127.0.0.1?sslmode=allow', true],
    ['postgres@127.0.0.1?sslmode=require', true],
    ['postgres@127.0.0.1?sslmode=require&uselibpqcompat=true', true],
    ['postgres@127.0.0.1?sslmode=no-verify', true],
    ['postgres@127.0.0.1?ssl=true', true],
    ['postgres@127.0.0.1?sslmode=require&sslrootcert=ROOT', true],
    ['postgres@127.0.0.1?sslmode=verify-ca&sslrootcert=ROOT', true],
    ['postgres@localhost?sslmode=verify-full&sslrootcert=ROOT', true],
  ])('%s connects with no warning; encrypted: %s', async (address, isEncrypted) => {
    const warn = vi.spyOn(process, 'emitWarning');
    onTestFinished(() => warn.mockRestore());
    expect(await areEncrypted(urlOf(address))).toEqual([isEncrypted, isEncrypted]);
    expect(warn).not.toHaveBeenCalled();
  });

  test.each([
    ['postgres@localhost?sslmode=verify-full', /not trusted.*sslrootcert/],
    ['postgres@localhost?sslmode=verify-ca', /not trusted.*sslrootcert/],
    ['postgres@localhost?sslrootcert=system', /not trusted/],
    ['postgres@127.0.0.1?sslmode=verify-full&sslrootcert=ROOT', /for another name/],
    ['plain_only@127.0.0.1?sslrootcert=ROOT', /pg_hba/],
    ['plain_only@127.0.0.1?sslmode=require', /pg_hba/],
    ['postgres@127.0.0.1?sslmode=required', /sslmode is "required", and must be one of/],
    ['postgres@127.0.0.1?sslmode=require&sslrootcert=ROOT.missing', /sslrootcert cannot be read/],
  ])('%s is refused with its cause', async (address, cause) => {
    await expect(temporaryStore({ databaseUrl: urlOf(address) })).rejects.toThrow(cause);
  });

  test("libpq's variables and its root.crt fill in what the URL leaves out", async () => {
    const home = temporaryFolder();
    vi.stubEnv('HOME', home);
    vi.stubEnv('PGSSLMODE', 'verify-full');
    await expect(areEncrypted(urlOf('postgres@localhost'))).rejects.toThrow('not trusted');
    expect(await areEncrypted(urlOf('postgres@localhost?sslmode=disable'))).toEqual([false, false]);
    mkdirSync(join(home, '.postgresql'));
    copyFileSync(server.rootCert, join(home, '.postgresql/root.crt'));
    expect(await areEncrypted(urlOf('postgres@localhost'))).toEqual([true, true]);
  });
});

test('a server without TLS is refused where TLS is required, and otherwise gives its own errors', async () => {
  const open = (path) => temporaryStore({ databaseUrl: new URL(path, inject('postgresUrl')).href });
  await expect(open('postgres?sslmode=require')).rejects.toThrow(/offers no TLS.*sslmode/);
  await expect(open('no_such_database')).rejects.toThrow(/"no_such_database" does not exist/);
});

test('a local socket is planned without TLS, and other parameters are kept', () => {
  expect(planTls('postgres:///news?host=/run/db&sslmode=require', {})).toEqual({
    connectionString: 'postgres:///news?host=%2Frun%2Fdb',
    first: false,
  });
});

describe('behind PgBouncer', () => {
  async function pooled(mode) {
    const direct = await createDatabase(inject('postgresUrl'));
    const pooler = await startPgBouncer(direct, mode);
    onTestFinished(() => pooler.close());
    return { direct, pooler, open: () => temporaryStore({ databaseUrl: pooler.url }) };
  }

  const HOLDERS = `select state, backend_xmin from pg_locks join pg_stat_activity using (pid)
    where locktype = 'advisory' and datname = current_database()`;

  test.each(['transaction', 'session'])(
    'with %s pooling a lock has one holder, and none is left over',
    async (mode) => {
      const { direct, open } = await pooled(mode);
      const stores = await Promise.all([open(), open(), open()]);
      for (let round = 0; round < 5; round++) {
        const locks = (await Promise.all(stores.map(({ engine }) => engine.tryLock('world')))).filter(Boolean);
        expect(locks).toHaveLength(1);
        await writeNote(stores[0], 'round', round);
        expect(await readNote(stores[1], 'round', 0)).toBe(round);
        expect(await stores[2].engine.tryLock('world')).toBeUndefined();
        await locks[0].assertHeld();
        await locks[0].release();
        expect(await query(direct, HOLDERS)).toEqual([]);
      }
    },
  );

  test('a held lock keeps no snapshot, whatever the default isolation', async () => {
    const { direct, open } = await pooled();
    const database = new URL(direct).pathname.slice(1);
    await query(direct, `alter database ${database} set default_transaction_isolation = 'repeatable read'`);
    const lock = await (await open()).engine.tryLock('world');
    expect(await query(direct, HOLDERS)).toEqual([{ state: 'idle in transaction', backend_xmin: null }]);
    await lock.release();
  });

  test('a holder learns that its lock went with the pooler', async () => {
    const { direct, pooler, open } = await pooled();
    const lock = await (await open()).engine.tryLock('world');
    await pooler.close();
    await expect(lock.assertHeld()).rejects.toThrow(/lock .* was lost/);
    await expect.poll(() => query(direct, HOLDERS)).toEqual([]);
    await lock.release();
  });

  test('the lock of a killed process is freed', async () => {
    const { pooler, open } = await pooled();
    const { engine } = await open();
    const script = `const { openPostgres } = await import(${JSON.stringify(shippedPath('dist/store/postgres.js'))});
      const lock = await openPostgres(process.argv[1]).tryLock('world');
      console.log(lock ? 'held' : 'busy');`;
    const holder = spawn(process.execPath, ['--input-type=module', '-e', script, pooler.url]);
    onTestFinished(() => holder.kill('SIGKILL'));
    expect(String(await once(holder.stdout, 'data'))).toBe('held\n');
    expect(await engine.tryLock('world')).toBeUndefined();
    holder.kill('SIGKILL');
    await expect.poll(async () => (await engine.tryLock('world'))?.release().then(() => 'taken')).toBe('taken');
  });

  test('statement pooling is refused with its cause', async () => {
    const { open } = await pooled('statement');
    await expect(open()).rejects.toThrow(/allows no transactions.*Use transaction or session pooling/);
  });
});
