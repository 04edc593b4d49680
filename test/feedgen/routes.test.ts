import { expect, onTestFinished, test } from 'vitest';
import { MINUTE_MS } from '../../src/runtime/clock.ts';
import { didOf } from '../support/jetstream.ts';
import { listen } from '../support/listen.ts';
import { addOwnPost, BOT, feedServer, HOSTNAME } from './feed-server.ts';

const DESCRIBE = '/xrpc/app.bsky.feed.describeFeedGenerator';
const ACCOUNT = { blueskyHandle: 'desk.test', blueskyAppPassword: 'unused' };
const feedUri = (name, did = BOT) => `at://${did}/app.bsky.feed.generator/${name}`;

test('serves its DID document, from a host name pasted as a link', async () => {
  const { call } = await feedServer({ feedHostname: 'https://Feeds.Example.Test/' });
  expect((await call('/.well-known/did.json')).body).toEqual({
    '@context': ['https://www.w3.org/ns/did/v1'],
    id: `did:web:${HOSTNAME}`,
    service: [{ id: '#bsky_fg', type: 'BskyFeedGenerator', serviceEndpoint: `https://${HOSTNAME}` }],
  });
});

test('takes the publisher from a stored post when there is no login', async () => {
  const { call, store, skip } = await feedServer({ topicShares: { trains: 10 } });
  expect((await call(DESCRIBE)).body).toEqual({ did: `did:web:${HOSTNAME}`, feeds: [] });
  await addOwnPost(store);
  await addOwnPost(store, { origin: 'import', uri: `at://${didOf(5)}/app.bsky.feed.post/3kabc` });
  skip(MINUTE_MS);

  const uris = (await call(DESCRIBE)).body.feeds.map(({ uri }) => uri);
  expect(uris).toEqual(expect.arrayContaining(['latest', 'top', 'world', 'trains'].map((name) => feedUri(name))));
  expect(uris).not.toContain(feedUri('conversation'));
});

test.each([
  ['is down', 503, []],
  ['answers', 200, [{ uri: feedUri('latest') }]],
])('asks once for the handle, and never logs in, when Bluesky %s', async (_name, status, first) => {
  const bluesky = await listen((_request, response) =>
    response.writeHead(status).end(JSON.stringify(status === 200 ? { did: BOT } : {})),
  );
  onTestFinished(() => bluesky.close());
  const { call, skeleton } = await feedServer({ ...ACCOUNT, blueskyService: bluesky.url });

  const pages = await Promise.all(Array.from({ length: 5 }, () => skeleton('latest')));
  expect(pages).toEqual(pages.map(() => ({ status: 200, body: { feed: [] } })));
  expect((await call(DESCRIBE)).body.feeds.slice(0, 1)).toEqual(first);
  expect(bluesky.requests.map(({ url }) => url)).toEqual(['/xrpc/com.atproto.identity.resolveHandle?handle=desk.test']);
});

test('answers bad parameters with XRPC errors', async () => {
  const { call, skeleton } = await feedServer({ feedPublisherDid: BOT });
  const cases = [
    ['no feed', { feed: '' }, 'InvalidRequest'],
    ['a feed that is not a URI', { feed: 'latest' }, 'InvalidRequest'],
    ['an unknown name', { feed: feedUri('constructor') }, 'UnknownFeed'],
    ["another account's feed", { feed: feedUri('latest', didOf(1)) }, 'UnknownFeed'],
    ['another collection', { feed: `at://${BOT}/app.bsky.feed.post/latest` }, 'UnknownFeed'],
    ...['0', '101', '-1', '2.5', 'ten', ''].map((limit) => [`limit ${limit}`, { limit }, 'InvalidRequest']),
    ...['x', "1'--", '1/\0', `${'9'.repeat(30)}/a`, 'a'.repeat(2000)].flatMap((cursor) => [
      ['a made-up cursor', { cursor }, 'InvalidRequest'],
      ['a made-up top cursor', { cursor, feed: feedUri('top') }, 'InvalidRequest'],
    ]),
  ];
  for (const [name, query, error] of cases) {
    expect(await skeleton('latest', query), name).toEqual({
      status: 400,
      body: { error, message: expect.any(String) },
    });
  }
  expect(await call(DESCRIBE, { method: 'POST' })).toMatchObject({ status: 400, body: { error: 'InvalidRequest' } });
  expect(await call('/xrpc/app.bsky.feed.getTimeline')).toMatchObject({ status: 501 });
});

test('gives 50 posts unless asked otherwise', async () => {
  const { store, skeleton } = await feedServer();
  for (let n = 0; n < 51; n++) await addOwnPost(store);
  expect((await skeleton('latest')).body.feed).toHaveLength(50);
});

test('tells a caller nothing of a broken store, and recovers with it', async () => {
  const { store, skeleton } = await feedServer();
  await store.db.schema.alterTable('posts').renameTo('away').execute();
  expect(await skeleton('latest')).toEqual({
    status: 500,
    body: { error: 'InternalServerError', message: 'Internal Server Error' },
  });
  await store.db.schema.alterTable('away').renameTo('posts').execute();
  expect((await skeleton('latest')).status).toBe(200);
});
