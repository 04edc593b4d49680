import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startListener } from '../../../src/audience/jetstream/listener.ts';
import { createGuard } from '../../../src/net/guard.ts';
import { silentLog } from '../../../src/runtime/log.ts';
import { readNote } from '../../../src/store/notes.ts';
import { shareCounts } from '../../../src/store/shares.ts';
import { addressOn, ENGINES } from '../../feedgen/feed-server.ts';
import { accountChanged, deleted, posted, startJetstream } from '../../support/jetstream.ts';
import { listen } from '../../support/listen.ts';
import { closing } from '../../support/newsroom.ts';
import { query } from '../../support/postgres.ts';
import { temporaryStore } from '../../support/store.ts';

const KEY = 'harbour.example/ferry';
const share = (author) => posted(author, { link: `https://${KEY}` });
const shares = (from, count) => Array.from({ length: count }, (_, n) => share(from + n));

async function listening(jetstream, { address = {}, pace = {}, env = {}, url = jetstream.url } = {}) {
  const store = await temporaryStore(address);
  const said = [];
  const note = (fields, message) => said.push({ ...fields, message });
  const listener = startListener({
    jetstreamUrl: url,
    store,
    clock: Date.now,
    guard: createGuard({ allowHosts: [], env }),
    feeds: [],
    sharedLinkDomains: [],
    conversation: false,
    ownDid: async () => undefined,
    retention: { shareWindowHours: 1, feedKeepHours: 1, jetstreamMaxRows: 100_000 },
    log: { ...silentLog, debug: note, warn: note, error: note },
    pace: { saveEveryMs: 10, firstRetryMs: 4, longestRetryMs: 16, standByMs: 20, ...pace },
  });
  onTestFinished(() => listener.stop());
  return { ...listener, store, said, count: async () => (await shareCounts(store, [KEY], 0)).get(KEY) ?? 0 };
}

async function connected({ version = 1, ...options } = {}) {
  const jetstream = await closing(startJetstream(version));
  const listener = await listening(jetstream, options);
  await expect.poll(jetstream.clients).toBe(1);
  return { jetstream, ...listener };
}

test.each([1, 2])(
  'asks version %i for posts from now, uncompressed, and after a drop for what it missed',
  async (version) => {
    const { jetstream, count } = await connected({ version });
    expect(jetstream.extensions()).toEqual(['']);
    const before = shares(0, 3);
    jetstream.emit(...before);
    await expect.poll(count).toBe(3);
    jetstream.drop();
    jetstream.emit(deleted(before[0]), ...shares(3, 4));

    await expect.poll(count).toBe(6);
    expect(jetstream.attempts).toMatchObject([
      { cursor: undefined, wanted: ['app.bsky.feed.post'] },
      { cursor: before[2].time_us - 5_000_000 },
    ]);
  },
);

test("version 2's account events count, and its notices are not taken for malformed", async () => {
  const { jetstream, count, stop, said } = await connected({ version: 2 });
  const info = { $type: 'network.bsky.jetstream.subscribeEvents#info', name: 'OutdatedCursor' };
  const undated = { $type: 'network.bsky.jetstream.subscribeEvents#account', did: share(1).did, time: 'soon' };
  for (const payload of [info, undated]) jetstream.sendRaw(JSON.stringify({ $type: 'message', payload }));
  jetstream.emit(...shares(0, 3), accountChanged(1, 'takendown'));
  await expect.poll(count).toBe(2);
  await stop();
  expect(said).toMatchObject([{ malformed: 1 }]);
});

test('waits longer after each refusal, up to a limit, and briefly again once it has made progress', async () => {
  const jetstream = await closing(startJetstream());
  jetstream.mode = 'refuse';
  const { said, count } = await listening(jetstream);
  await expect.poll(() => said.slice(0, 4).map(({ retryMs }) => retryMs)).toEqual([4, 8, 16, 16]);
  jetstream.mode = 'serve';
  await expect.poll(jetstream.clients).toBe(1);
  jetstream.emit(share(1));
  await expect.poll(count).toBe(1);
  jetstream.drop();
  await expect.poll(() => said.at(-1).retryMs).toBe(4);
});

test.each(['silent', 'hang'])('gives up on a connection that is %s, and loses nothing', async (mode) => {
  const jetstream = await closing(startJetstream());
  const address = await addressOn('sqlite');
  const first = await listening(jetstream, { address });
  await expect.poll(jetstream.clients).toBe(1);
  jetstream.emit(share(0));
  await expect.poll(first.count).toBe(1);
  await first.stop();

  jetstream.mode = mode;
  const { said, count } = await listening(jetstream, { address, pace: { silenceMs: 300 } });
  jetstream.emit(...shares(1, 2));
  await expect.poll(() => said[0]?.message).toMatch(/nothing came/);
  jetstream.mode = 'serve';
  await expect.poll(count).toBe(3);
});

test('reads on past malformed and binary frames, and says how many there were', async () => {
  const { jetstream, count, stop, said } = await connected();
  for (const frame of ['{"did":', '', Buffer.from([0, 1, 2])]) jetstream.sendRaw(frame);
  jetstream.emit(share(1));
  await expect.poll(count).toBe(1);
  await stop();
  expect(said).toMatchObject([{ malformed: 3 }]);
  await expect.poll(jetstream.clients).toBe(0);
});

test('drops a stream that outruns the store, and picks it up where it stopped', async () => {
  const { jetstream, count } = await connected({ pace: { maxBacklog: 50 } });
  jetstream.emit(...shares(0, 400));
  await expect.poll(count).toBe(400);
  expect(jetstream.attempts.length).toBeGreaterThan(1);
});

test('goes through the proxy that the environment names, and completes a bare address', async () => {
  const jetstream = await closing(startJetstream());
  const { port, host } = new URL(jetstream.url);
  const proxy = await closing(listen((_request, response) => response.writeHead(400).end()));
  const asked = [];
  proxy.server.on('upgrade', async (request, client) => {
    asked.push(request.url);
    const upstream = connect(Number(port), '127.0.0.1');
    await once(upstream, 'connect');
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET ${request.url} HTTP/1.1\r\n${headers.join('')}\r\n`);
    for (const socket of [client, upstream]) socket.on('error', () => {});
    client.pipe(upstream).pipe(client);
  });
  const { count } = await listening(jetstream, { env: { HTTP_PROXY: proxy.url }, url: `ws://ada:secret@${host}` });
  await expect.poll(jetstream.clients).toBe(1);
  jetstream.emit(share(1));
  await expect.poll(count).toBe(1);
  expect(asked).toEqual([`http://${host}/subscribe?wantedCollections=app.bsky.feed.post`]);
  expect(jetstream.attempts[0].headers.authorization).toBe(`Basic ${btoa('ada:secret')}`);
});

describe.each(ENGINES)('on %s', (engine) => {
  test.each([0, 2])('loses nothing to a store fault after %i saved events', async (saved) => {
    const { jetstream, store, count, said } = await connected({ address: await addressOn(engine) });
    const first = shares(0, saved);
    jetstream.emit(...first);
    await expect.poll(count).toBe(saved);

    await store.db.schema.alterTable('shares').renameColumn('url', 'away').execute();
    jetstream.emit(...shares(10, 3));
    await expect.poll(() => said.at(-1)?.message).toMatch(/read again from the last save/);
    expect(await readNote(store, 'jetstream-cursor', 0)).toBe(first.at(-1)?.time_us);
    await store.db.schema.alterTable('shares').renameColumn('away', 'url').execute();
    await expect.poll(count).toBe(saved + 3);
  });

  test('has one replica listen, and another take over from its cursor', async () => {
    const address = await addressOn(engine);
    const { jetstream, stop, count } = await connected({ address });
    const standBy = await listening(jetstream, { address });
    jetstream.emit(...shares(0, 2));
    await expect.poll(count).toBe(2);
    await expect.poll(() => standBy.said[0]?.message).toMatch(/Another replica/);
    expect(jetstream.attempts).toHaveLength(1);

    await stop();
    jetstream.emit(...shares(2, 3));
    await expect.poll(count).toBe(5);
  });
});

test('stops reading when PostgreSQL takes its lock away, and starts again once it has it back', async () => {
  const address = await addressOn('postgres');
  const { jetstream, count } = await connected({ address });
  jetstream.emit(share(0));
  await expect.poll(count).toBe(1);
  await query(
    address.databaseUrl,
    `select pg_terminate_backend(pid) from pg_locks
     where locktype = 'advisory' and database = (select oid from pg_database where datname = current_database())`,
  );
  await expect.poll(() => jetstream.attempts.length).toBe(2);
  jetstream.emit(share(1));
  await expect.poll(count).toBe(2);
});
