import { P256Keypair } from '@atproto/crypto';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DAY_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { votesByTopic } from '../../src/store/topic-votes.ts';
import { trim } from '../../src/store/trim.ts';
import { didOf } from '../support/jetstream.ts';
import { listen } from '../support/listen.ts';
import { addOwnPost, addressOn, ENGINES, feedServer, HOSTNAME } from './feed-server.ts';

const SKELETON = 'getFeedSkeleton';
const SEND = 'sendInteractions';
const saying = (event, ...posts) => ({
  interactions: posts.map(({ uri }) => ({ item: uri, event: `app.bsky.feed.defs#${event}` })),
});

describe('a service token', () => {
  test('is accepted on either curve and for either form of audience, with one look-up an account', async () => {
    const { directory, skeleton } = await feedServer();
    for (const viewer of [await directory.viewer(1), await directory.viewer(2, P256Keypair)]) {
      const tokens = [
        await viewer.token(SKELETON),
        await viewer.token(SKELETON, { aud: `did:web:${HOSTNAME}#bsky_fg` }),
      ];
      const pages = await Promise.all(tokens.map((token) => skeleton('latest', { token })));
      expect(pages.map(({ status }) => status)).toEqual([200, 200]);
    }
    expect(directory.lookUps).toHaveLength(2);
  });

  test('is refused when it is expired, forged or malformed, and its vote is not counted', async () => {
    const { directory, store, skeleton, interact, clock } = await feedServer();
    const post = await addOwnPost(store);
    const [viewer, other] = [await directory.viewer(1), await directory.viewer(2)];
    const cases = [
      ['JwtExpired', (method) => viewer.token(method, { exp: 1 })],
      ['BadJwtSignature', (method) => viewer.token(method, { keypair: other.keypair })],
      ['BadJwtSignature', async (method) => (await viewer.token(method)).replace(/[^.]+$/, '')],
      ['BadJwtIss', (method) => viewer.token(method, { iss: didOf(404) })],
      ['BadJwtIss', (method) => viewer.token(method, { iss: viewer.keypair.did() })],
      ['BadJwtIss', (method) => viewer.token(method, { iss: `${viewer.did}#atproto_labeler` })],
      ['BadJwt', () => 'not.a.token'],
      ['BadJwt', async (method) => `${await viewer.token(method)}.more`],
      ['BadJwt', (method) => viewer.token(method, { exp: 'never' })],
      ['BadJwtSignature', (method) => viewer.token(method, { header: { alg: 'none' } })],
      ['BadJwtSignature', (method) => viewer.token(method, { header: { alg: 'ES256' } })],
      ['BadJwtType', (method) => viewer.token(method, { header: { typ: 'at+jwt' } })],
      ['BadJwtType', (method) => viewer.token(method, { header: { typ: 'refresh+jwt' } })],
      ['BadJwtType', (method) => viewer.token(method, { header: { typ: 'dpop+jwt' } })],
    ];
    for (const [error, make] of cases) {
      const refusal = { status: 401, body: { error } };
      expect(await skeleton('latest', { token: await make(SKELETON) })).toMatchObject(refusal);
      expect(await interact(await make(SEND), saying('requestMore', post))).toMatchObject(refusal);
    }
    expect(await interact('', saying('requestMore', post))).toMatchObject({ status: 401 });
    expect(await votesByTopic(store, clock())).toEqual({});
  });

  test.each([
    ['BadJwtAudience', (viewer, method) => viewer.token(method, { aud: 'did:web:appview.example.test' })],
    ['BadJwtLexiconMethod', (viewer) => viewer.token('getFeed')],
    ['BadJwtLexiconMethod', (viewer, method) => viewer.token(method, { lxm: undefined })],
  ])('that the AppView forwards gets its page, but %s for a vote', async (error, make) => {
    const { directory, store, skeleton, interact, clock } = await feedServer();
    const [post, viewer] = [await addOwnPost(store), await directory.viewer(1)];
    expect((await skeleton('latest', { token: await make(viewer, SKELETON) })).body.feed).toEqual([{ post: post.uri }]);
    const vote = await interact(await make(viewer, SEND), saying('requestMore', post));
    expect(vote).toMatchObject({ status: 401, body: { error } });
    expect(await votesByTopic(store, clock())).toEqual({});
  });

  test('follows a rotated key, while bad signatures force only one look-up a minute', async () => {
    const { directory, skeleton, skip } = await feedServer();
    const statusFor = async (viewer) => (await skeleton('latest', { token: await viewer.token(SKELETON) })).status;
    const old = await directory.viewer(1);
    expect(await statusFor(old)).toBe(200);
    expect(await statusFor(await directory.viewer(1))).toBe(200);
    expect([await statusFor(old), await statusFor(old), await statusFor(old)]).toEqual([401, 401, 401]);
    expect(directory.lookUps).toHaveLength(2);
    skip(MINUTE_MS);
    expect(await statusFor(await directory.viewer(1))).toBe(200);
  });

  test('cannot send a look-up to a private address', async () => {
    const { directory, skeleton } = await feedServer();
    const neighbour = await listen((_request, response) => response.end());
    onTestFinished(() => neighbour.close());
    let connections = 0;
    neighbour.server.on('connection', () => connections++);

    const iss = `did:web:${encodeURIComponent(new URL(neighbour.url).host)}`;
    const token = await (await directory.viewer(1)).token(SKELETON, { iss });
    expect(await skeleton('latest', { token })).toMatchObject({ status: 401, body: { error: 'BadJwtIss' } });
    expect(connections).toBe(0);
  });

  test('still gets its page, but no vote, while the directory is down', async () => {
    const { directory, store, skeleton, interact, skip } = await feedServer();
    const [post, viewer] = [await addOwnPost(store), await directory.viewer(1)];
    directory.isDown = true;
    expect((await skeleton('latest', { token: await viewer.token(SKELETON) })).body.feed).toHaveLength(1);
    expect((await interact(await viewer.token(SEND), saying('requestMore', post))).status).toBe(503);
    directory.isDown = false;
    skip(MINUTE_MS);
    expect((await interact(await viewer.token(SEND), saying('requestMore', post))).status).toBe(200);
  });
});

describe.each(ENGINES)('votes on %s', (engine) => {
  test('count once for each viewer and topic, the latest standing, and are bounded by age and number', async () => {
    const { directory, store, interact, clock } = await feedServer({}, await addressOn(engine));
    const world = [await addOwnPost(store), await addOwnPost(store)];
    const science = await addOwnPost(store, { topic: 'science' });
    const stranger = { uri: `at://${didOf(9)}/app.bsky.feed.post/${science.id}` };
    const [keen, fickle] = [
      await (await directory.viewer(1)).token(SEND),
      await (await directory.viewer(2)).token(SEND),
    ];

    expect(await interact(keen, saying('requestMore', ...world, ...world, stranger))).toEqual({
      status: 200,
      body: {},
    });
    await interact(keen, saying('requestMore', ...world));
    await interact(keen, saying('interactionLike', science));
    await interact(fickle, saying('requestMore', world[0], science));
    await interact(fickle, saying('requestLess', science));

    expect(await votesByTopic(store, clock())).toEqual({ world: { more: 2, less: 0 }, science: { more: 0, less: 1 } });
    expect(await votesByTopic({ ...store, bot: 'other' }, clock())).toEqual({});
    expect(await votesByTopic(store, clock() + 29 * DAY_MS)).toEqual({});
    await trim(store, { table: 'topicVotes' }, 0, 1);
    expect(await votesByTopic(store, clock())).toEqual({ science: { more: 0, less: 1 } });
  });
});

test('refuses bodies that are not interactions or are too large, whole or in chunks', async () => {
  const { directory, interact, call } = await feedServer();
  const token = await (await directory.viewer(1)).token(SEND);
  for (const body of ['{', 'null', {}, { interactions: [{ item: 'https://example.test' }] }, { interactions: [7] }]) {
    expect(await interact(token, body)).toMatchObject({ status: 400, body: { error: 'InvalidRequest' } });
  }
  const inChunks = (text) =>
    call('/xrpc/app.bsky.feed.sendInteractions', {
      token,
      method: 'POST',
      body: new Blob([text]).stream(),
      duplex: 'half',
    });
  expect(await inChunks('{"interactions": [{}]}')).toEqual({ status: 200, body: {} });
  expect(await inChunks(' '.repeat(500_001))).toMatchObject({ status: 413, body: { error: 'PayloadTooLarge' } });
});
