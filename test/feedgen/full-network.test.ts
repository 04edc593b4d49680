import { AtpAgent } from '@atproto/api';
import { expect, inject, test } from 'vitest';
import { startFeedService } from '../../src/cli/feed-service.ts';
import { serveWeb } from '../../src/cli/web-server.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { engagementOf } from '../../src/store/engagement.ts';
import { findPost } from '../../src/store/posts.ts';
import { votesByTopic } from '../../src/store/topic-votes.ts';
import { createAccount } from '../support/bluesky.ts';
import { freePort } from '../support/free-port.ts';
import { startFullNetwork } from '../support/full-network.ts';
import { FINE, TREATY, VACCINE } from '../support/news.ts';
import { closing, newsroom } from '../support/newsroom.ts';

async function readFeed(agent, feed) {
  const pages = [];
  let cursor = '';
  do {
    const { data } = await agent.app.bsky.feed.getFeed({ feed, limit: 2, ...(cursor && { cursor }) });
    pages.push(data.feed.map(({ post }) => post.uri));
    cursor = data.cursor;
  } while (cursor);
  return pages;
}

test("serves its posts through Bluesky's own AppView, where a like reorders top", { timeout: 300_000 }, async () => {
  const port = Number(await freePort());
  const feedUrl = `http://127.0.0.1:${port}`;
  const network = await closing(startFullNetwork({ postgresUrl: inject('postgresUrl'), feedUrl }));
  const [bot, follower] = [await createAccount(network.url), await createAccount(network.url)];
  const room = await newsroom({
    outlets: [[TREATY, VACCINE, FINE]],
    env: {
      BLUESKY_SERVICE: network.url,
      BLUESKY_APP_VIEW: network.appViewDid,
      BLUESKY_HANDLE: bot.handle,
      BLUESKY_APP_PASSWORD: bot.password,
      SKYDESK_FEED_HOSTNAME: 'feeds.example.test',
      SKYDESK_FEED_SERVICE_DID: network.serviceDid,
      SKYDESK_PLC_URL: network.plcUrl,
      SKYDESK_HEADLINE_CARDS: 'false',
    },
  });
  for (let n = 0; n < 3; n++) expect((await room.cycle()).outcome).toBe('posted');
  const [oldest, middle, newest] = await bot.posts();
  const [latest, top] = (await room.run('feeds', 'publish', 'latest', 'top')).json.feeds.map(({ uri }) => uri);
  const reader = new AtpAgent({ service: network.url });
  await reader.login({ identifier: follower.handle, password: follower.password });

  await room.services(async (services) => {
    const { routes } = await startFeedService(services);
    await closing(serveWeb(routes, { host: '127.0.0.1', port }));
    await network.settle();
    const byDate = [[newest.uri, middle.uri], [oldest.uri]];
    expect(await readFeed(reader, latest)).toEqual(byDate);
    expect(await readFeed(new AtpAgent({ service: network.appViewUrl }), top)).toEqual(byDate);

    await reader.like(oldest.uri, oldest.cid);
    await network.settle();
    room.skip(HOUR_MS);
    expect((await room.cycle()).outcome).toBe('nothing-to-post');
    expect((await engagementOf(services.store, [oldest.rkey])).get(oldest.rkey).likes).toBe(1);
    expect(await readFeed(reader, top)).toEqual([[oldest.uri, newest.uri], [middle.uri]]);

    await reader.app.bsky.feed.sendInteractions(
      { interactions: [{ item: middle.uri, event: 'app.bsky.feed.defs#requestLess' }] },
      { headers: { 'atproto-proxy': `${network.serviceDid}#bsky_fg` } },
    );
    const { topic } = await findPost(services.store, middle.rkey);
    expect(await votesByTopic(services.store, room.clock())).toEqual({ [topic]: { more: 0, less: 1 } });
  });
});
