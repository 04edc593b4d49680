import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, inject, test } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { postsWithStatus } from '../../src/store/posts.ts';
import { MAIN, PRELOAD } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { FINE, inventedStory, STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { newsroom, WITH_CARDS } from '../support/newsroom.ts';
import { createDatabase, query } from '../support/postgres.ts';

const onPostgres = async () => ({ DATABASE_URL: await createDatabase(inject('postgresUrl')) });
const postsIn = (room, status) => room.services(({ store }) => postsWithStatus(store, status));
const announce = (room, story) => room.sites[0].articles.push({ ...story, at: room.clock() - MINUTE_MS });

/** Holds up the next call of a method. Gives, once it has come, the function that lets it go on. */
function holdAt({ proxy }, method) {
  return new Promise((arrived) => proxy.fail(method, { before: () => new Promise(arrived) }));
}

describe.each([
  ['SQLite', async () => ({}), 2],
  ['PostgreSQL', onPostgres, 3],
])('on %s', (_engine, storeSettings, replicas) => {
  test(`${replicas} runs started together post once, and the others exit as busy`, async () => {
    const room = await newsroom({ outlets: [[TREATY, VACCINE]], env: await storeSettings() });
    const held = holdAt(room, 'listRecords');
    const ended = [];
    const runs = Array.from({ length: replicas }, async () => {
      const { code, json } = await room.run('run');
      ended.push(`${json.outcome} ${code}`);
    });
    await expect.poll(() => ended.length).toBe(replicas - 1);
    (await held)();
    await Promise.all(runs);
    expect(ended).toEqual([...Array(replicas - 1).fill('busy 0'), 'posted 0']);
    expect(await room.account.posts()).toHaveLength(1);
  });

  test('the lock dies with its process, and another run carries on', async () => {
    const room = await newsroom({ outlets: [[TREATY]], env: await storeSettings() });
    const held = holdAt(room, 'listRecords');
    const holder = room.launch('run');
    await held;
    expect((await room.cycle()).outcome).toBe('busy');
    holder.child.kill('SIGKILL');
    await holder.done;
    await expect.poll(async () => (await room.cycle()).outcome).toBe('posted');
    expect(await room.account.posts()).toHaveLength(1);
  });
});

describe('with a shared database', () => {
  test("a run whose lock's connection is cut does not publish, and the next one does", async () => {
    const room = await newsroom({ outlets: [[TREATY]], env: { ...WITH_CARDS, ...(await onPostgres()) } });
    const held = holdAt(room, 'uploadBlob');
    const running = room.run('run');
    const goOn = await held;
    const cut = await query(
      room.env.DATABASE_URL,
      `select pg_terminate_backend(pid, 30000) as ended from pg_locks
       where locktype = 'advisory' and database = (select oid from pg_database where datname = current_database())`,
    );
    expect(cut).toEqual([{ ended: true }]);
    goOn();
    expect(await running).toMatchObject({ code: 1, json: { reason: expect.stringMatching(/lock .* was lost/) } });
    expect(room.proxy.count('putRecord')).toBe(0);
    expect((await room.cycle()).outcome).toBe('posted');
    expect(await room.account.posts()).toHaveLength(1);
  });

  test('two bots run at once, each with its own account, feeds and prompt, and each posts a story once', async () => {
    const database = await onPostgres();
    function bot(name) {
      const prompts = temporaryFolder({ 'write.md': `Write for the ${name} desk.\n{{article}}` });
      const env = { ...database, SKYDESK_BOT: name, SKYDESK_PROMPTS_DIR: prompts };
      return newsroom({ outlets: [[]], model: true, env });
    }
    const rooms = { north: await bot('north'), south: await bot('south') };
    const { north, south } = rooms;
    const link = `${north.sites[0].url}/${TREATY.slug}`;
    north.sites[0].articles.push(TREATY);
    south.sites[0].articles.push({ ...TREATY, link });
    south.env.SKYDESK_ALLOW_HOSTS = north.sites[0].host;

    const held = holdAt(north, 'putRecord');
    const running = north.cycle();
    const goOn = await held;
    expect((await south.run('run')).json.outcome).toBe('posted');
    goOn();
    expect((await running).outcome).toBe('posted');

    for (const [name, room] of Object.entries(rooms)) {
      expect((await room.cycle()).outcome).toBe('nothing-to-post');
      expect(await room.postedLinks()).toEqual([link]);
      expect(await postsIn(room, 'posted')).toMatchObject([{ uri: expect.stringContaining(room.account.did) }]);
      expect(room.gemini.calls.find(({ task }) => task === 'write').prompt).toContain(`the ${name} desk`);
    }
  });

  test('a host with no disk does not log in again', async () => {
    const room = await newsroom({ outlets: [[TREATY, VACCINE]], env: await onPostgres() });
    await room.cycle();
    expect((await room.run('run')).json.outcome).toBe('posted');
    expect(await room.account.posts()).toHaveLength(2);
    expect(room.proxy.count('createSession')).toBe(1);
    expect(existsSync(room.env.SKYDESK_STATE_DIR)).toBe(false);
  });
});

describe('left alone', () => {
  test('through six hours of Bluesky down, the bot drops its stale draft and returns without a burst', async () => {
    const room = await newsroom({ outlets: [[TREATY]], env: { SKYDESK_MIN_GAP_MINUTES: '20' } });
    const down = { kind: 'server-error', status: 503, times: Infinity };
    room.proxy.fail('putRecord', { ...down, before: () => room.proxy.fail('*', down) });
    for (const story of [VACCINE, FINE, STRIKE, ...[1, 2, 3].map(inventedStory)]) {
      expect((await room.cycle()).outcome).toBe('failed');
      room.skip(HOUR_MS);
      announce(room, story);
    }

    room.proxy.heal();
    const outcomes = [];
    for (let run = 0; run < 4; run++) {
      outcomes.push((await room.cycle()).outcome);
      room.skip(7 * MINUTE_MS);
    }
    expect(outcomes).toEqual(['posted', 'nothing-to-post', 'nothing-to-post', 'posted']);
    expect(await postsIn(room, 'dropped')).toMatchObject([{ reason: expect.stringMatching(/went stale.*503/) }]);
    expect(await room.account.posts()).toHaveLength(2);
  });

  test('a post that Bluesky refuses for good is set aside, and later posts go out', async () => {
    const room = await newsroom({ outlets: [[TREATY]] });
    room.proxy.fail('putRecord', { kind: 'answer', status: 400, body: { error: 'InvalidRequest', message: 'No' } });
    expect(await room.command('run')).toMatchObject({
      code: 1,
      json: { reason: expect.stringContaining('set aside') },
    });
    announce(room, VACCINE);
    expect((await room.cycle()).outcome).toBe('posted');
    expect((await room.cycle()).outcome).toBe('nothing-to-post');
    expect(await room.postedLinks()).toEqual([`${room.sites[0].url}/${VACCINE.slug}`]);
    expect(await postsIn(room, 'failed')).toMatchObject([{ reason: expect.stringContaining('InvalidRequest') }]);
  });

  test('a run every 20 minutes for a day logs in once, though its token runs out every two hours', async () => {
    const room = await newsroom();
    for (let run = 0; run < 72; run++) {
      if (run % 6 === 0) {
        room.proxy.expireTokens();
        announce(room, inventedStory(run / 6));
      }
      await room.cycle();
      room.skip(20 * MINUTE_MS);
    }
    expect(await room.account.posts()).toHaveLength(12);
    expect([room.proxy.count('createSession'), room.proxy.count('refreshSession')]).toEqual([1, 11]);
  });
});

describe('a store that cannot be trusted gives a clear error and no post', () => {
  async function afterOnePost() {
    const room = await newsroom({ outlets: [[TREATY]] });
    await room.cycle();
    announce(room, VACCINE);
    return { room, file: join(room.env.SKYDESK_STATE_DIR, 'skydesk.db') };
  }

  test('when its files cannot grow, and the story goes out once they can', async () => {
    const { room, file } = await afterOnePost();
    // 64 blocks of 512 bytes: enough to open the store, and too few for a cycle's writes.
    const limited = ['-c', 'ulimit -f 64 && exec "$@"', 'sh', process.execPath, ...PRELOAD, MAIN, 'run', '--json'];
    const child = spawn('/bin/sh', limited, { cwd: room.folder, env: room.env, stdio: ['ignore', 'pipe', 'ignore'] });
    const [stdout, [code]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
    expect(code).toBe(1);
    expect(JSON.parse(stdout).reason).toContain(file);
    expect(JSON.parse(stdout).reason).toMatch(/disk is neither full|full disk/);
    expect(await room.account.posts()).toHaveLength(1);
    expect((await room.cycle()).outcome).toBe('posted');
  });

  test('when it is corrupt, and following the advice repeats nothing', async () => {
    const { room, file } = await afterOnePost();
    const bytes = readFileSync(file);
    writeFileSync(file, bytes.fill(0xff, bytes.length / 2));
    const { code, json } = await room.command('run');
    expect({ code, reason: json.reason }).toEqual({
      code: 1,
      reason: expect.stringMatching(/is corrupt.*move it aside/),
    });
    expect(await room.account.posts()).toHaveLength(1);

    rmSync(file);
    await room.cycle();
    await room.cycle();
    expect(await room.postedLinks()).toEqual([TREATY, VACCINE].map(({ slug }) => `${room.sites[0].url}/${slug}`));
  });
});
