import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, inject, test } from 'vitest';
import { exportTo, list, publish, unpublish } from '../../src/cli/feeds.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { createAccount } from '../support/bluesky.ts';
import { temporaryFolder } from '../support/folder.ts';
import { temporaryStore } from '../support/store.ts';
import { addOwnPost, BOT, configurationWith, HOSTNAME } from './feed-server.ts';

const GENERATORS = 'app.bsky.feed.generator';

/** Runs commands in this process, and gives what they print as JSON. `settings` may be changed between them. */
function commandLine(given) {
  const settings = { feedHostname: HOSTNAME, stateDir: temporaryFolder(), ...given };
  async function run(command, ...args) {
    const printed = [];
    const configure = async () => ({ ...(await configurationWith(settings)), log: silentLog });
    await command({ configure, print: (data) => printed.push(data) }, ...args);
    return printed[0];
  }
  return { settings, run };
}

async function withAccount(given = {}) {
  const account = await createAccount(inject('blueskyUrl'));
  const login = { blueskyService: inject('blueskyUrl'), blueskyHandle: account.handle };
  return { account, ...commandLine({ ...login, blueskyAppPassword: account.password, ...given }) };
}

const byName = ({ feeds }, field) => Object.fromEntries(feeds.map((feed) => [feed.name, feed[field]]));

test('publishes records with name, description and avatar, and later changes only what differs', async () => {
  const picture = sharp({ create: { width: 900, height: 300, channels: 4, background: 'teal' } });
  const folder = temporaryFolder({ 'logo.png': await picture.png().toBuffer() });
  const { account, settings, run } = await withAccount({ feedAvatar: join(folder, 'logo.png') });

  expect(byName(await run(publish, ['latest', 'top'], {}), 'result')).toEqual({
    latest: 'published',
    top: 'published',
  });
  const [latest] = await account.records(GENERATORS);
  expect(latest.value).toMatchObject({
    did: `did:web:${HOSTNAME}`,
    displayName: 'Latest news',
    acceptsInteractions: true,
  });
  expect(await sharp(await account.blob(latest.value.avatar)).metadata()).toMatchObject({ width: 600, height: 600 });

  settings.feedAvatar = undefined;
  settings.customFeeds = [{ name: 'latest', description: 'Off the wire.' }];
  const results = byName(await run(publish, [], {}), 'result');
  expect(results).toMatchObject({ latest: 'updated', top: 'unchanged', world: 'published' });
  const { value } = (await account.records(GENERATORS)).find(({ rkey }) => rkey === 'latest');
  expect(value).toEqual({ ...latest.value, description: 'Off the wire.' });
});

test("lists and unpublishes its own feeds, and leaves another service's alone unless told", async () => {
  const { account, settings, run } = await withAccount({ topicShares: { trains: 5 } });
  const foreign = { did: 'did:web:other.example.test', displayName: 'Theirs', createdAt: new Date().toISOString() };
  await account.write(GENERATORS, [{ rkey: 'top', value: foreign }]);
  await expect(run(publish, [], {})).rejects.toThrow(/Another service has this account's top/);
  await expect(run(unpublish, ['top'])).rejects.toThrow(/not published for/);
  await run(publish, ['latest', 'trains'], {});
  settings.topicShares = undefined;

  const statuses = { latest: 'published', top: 'elsewhere', world: 'unpublished', trains: 'not-served' };
  expect(byName(await run(list), 'status')).toMatchObject(statuses);
  expect(byName(await run(unpublish, []), 'result')).toEqual({ latest: 'unpublished', trains: 'unpublished' });
  expect((await account.records(GENERATORS)).map(({ value }) => value.did)).toEqual([foreign.did]);

  await run(publish, ['top'], { replace: true, static: true });
  expect(await account.records(GENERATORS)).toMatchObject([
    { value: { did: `did:web:${HOSTNAME}`, acceptsInteractions: false } },
  ]);
});

test('publishes nothing when an avatar or a name is wrong', async () => {
  const avatar = join(temporaryFolder({ 'logo.png': 'not a picture' }), 'logo.png');
  const { account, run } = await withAccount({ customFeeds: [{ name: 'top', avatar }] });
  await expect(run(publish, [], {})).rejects.toThrow(/logo\.png cannot be used/);
  await expect(run(publish, ['latest', 'tip'], {})).rejects.toThrow(/no feed "tip"/);
  expect(await account.records(GENERATORS)).toEqual([]);
});

test('exports one page of one feed without a login, and keeps the rest of the folder', async () => {
  const { settings, run } = commandLine({});
  const store = await temporaryStore({ stateDir: settings.stateDir });
  const posts = [];
  for (let n = 0; n < 52; n++) posts.unshift(await addOwnPost(store, { topic: 'science' }));
  await addOwnPost(store);
  const site = temporaryFolder({ _headers: 'ours' });
  const read = (name) => readFileSync(join(site, name), 'utf8');

  await run(exportTo, site, { feed: 'science' });
  expect(JSON.parse(read('xrpc/app.bsky.feed.getFeedSkeleton'))).toEqual({
    feed: posts.slice(0, 50).map(({ uri }) => ({ post: uri })),
  });
  expect(JSON.parse(read('xrpc/app.bsky.feed.describeFeedGenerator')).feeds).toEqual([
    { uri: `at://${BOT}/${GENERATORS}/science` },
  ]);
  expect(JSON.parse(read('.well-known/did.json')).id).toBe(`did:web:${HOSTNAME}`);
  expect(read('_headers')).toBe('ours');
  await expect(run(exportTo, join(site, '_headers'), { feed: 'top' })).rejects.toThrow(/Cannot write to/);
});

test('says what is missing', async () => {
  await expect(commandLine({ feedHostname: undefined }).run(list)).rejects.toThrow(/Set SKYDESK_FEED_HOSTNAME/);
  await expect(commandLine({}).run(publish, [], {})).rejects.toThrow(/Set BLUESKY_HANDLE/);
  expect(byName(await commandLine({}).run(list), 'status').latest).toBe('unknown');
});
