import { expect, test } from 'vitest';
import { linkKey } from '../../src/net/canonical.ts';
import { DAY_MS, HOUR_MS } from '../../src/runtime/clock.ts';
import { saveStreamChanges } from '../../src/store/stream.ts';
import { saveVotes } from '../../src/store/topic-votes.ts';
import { didOf } from '../support/jetstream.ts';
import { TREATY, VACCINE } from '../support/news.ts';
import { articlePage } from '../support/news-site.ts';
import { newsroom } from '../support/newsroom.ts';
import { NOWHERE } from '../support/nowhere.ts';

const LISTENING = { SKYDESK_JETSTREAM_URL: `ws://${NOWHERE}` };

function share(room, slug, accounts, seenAt = Date.now()) {
  const url = `${room.sites[0].url}/${slug}`;
  const rkey = `${slug}-${seenAt}`;
  const shares = Array.from({ length: accounts }, (_, n) => ({ did: didOf(n), rkey, key: linkKey(url), url, seenAt }));
  return room.services(({ store }) =>
    saveStreamChanges(store, { shares, removed: [], feedPosts: [], accounts: [], cursor: seenAt * 1000 }),
  );
}

/** A page that no feed lists. */
function unlisted(article, publishedAt = Date.now() - HOUR_MS) {
  const date =
    publishedAt && `<meta property="article:published_time" content="${new Date(publishedAt).toISOString()}">`;
  return { ...article, unlisted: true, html: articlePage(article).replace('</head>', `${date || ''}</head>`) };
}

async function roomWith(articles) {
  const env = { ...LISTENING, SKYDESK_SHARED_LINK_DOMAINS: '127.0.0.1', SKYDESK_SHARED_LINK_MIN_ACCOUNTS: '3' };
  return newsroom({ outlets: [articles], env });
}

test('tells the editor how many accounts shared each story within the window, and prunes the rest', async () => {
  const room = await newsroom({ outlets: [[TREATY, VACCINE]], env: LISTENING });
  await share(room, VACCINE.slug, 7);
  await share(room, TREATY.slug, 9, Date.now() - 13 * HOUR_MS);

  const { candidates } = (await room.cycle({ dryRun: true })).selection.question;
  const counts = Object.fromEntries(candidates.map(({ title, shares }) => [title, shares]));
  expect(counts).toEqual({ [VACCINE.title]: 7, [TREATY.title]: 0 });
  expect(await room.services(({ store }) => store.db.selectFrom('shares').select('did').execute())).toHaveLength(7);
});

test('posts a link that no feed lists once enough accounts share it, and only once', async () => {
  const room = await roomWith([unlisted(TREATY)]);
  await share(room, TREATY.slug, 2);
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  expect(room.sites[0].hits(`/${TREATY.slug}`)).toBe(0);

  await share(room, TREATY.slug, 3);
  expect((await room.cycle()).post.title).toBe(TREATY.title);
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  expect(await room.postedLinks()).toEqual([`${room.sites[0].url}/${TREATY.slug}`]);
});

test.each([
  ['an old article that is going round again', unlisted(TREATY, Date.now() - 400 * DAY_MS), /stale/],
  ['a page without a date', unlisted(TREATY, 0), /no date/],
  ['a paywalled article', unlisted({ ...TREATY, free: false }), /paywalled/],
  ['an advertisement', unlisted({ ...TREATY, title: 'Sponsored: the best river cruises of the year' }), /promotional/],
])('does not post %s, however widely it is shared', async (_name, article, reason) => {
  const room = await roomWith([article]);
  await share(room, article.slug, 50);
  const report = await room.cycle();
  expect(report.outcome).toBe('nothing-to-post');
  expect(report.skipped.map((skip) => skip.reason).join()).toMatch(reason);
});

test('follows no shared link off the allowed domains, and asks for its page once', async () => {
  const room = await newsroom({ outlets: [[], [unlisted(TREATY)]], env: LISTENING });
  const [allowed, other] = room.sites;
  room.env.SKYDESK_SHARED_LINK_DOMAINS = allowed.host;
  allowed.routes['/out'] = (_request, response) =>
    response.writeHead(302, { location: `${other.url}/${TREATY.slug}` }).end();
  await share(room, 'out', 10);
  await room.cycle();
  expect((await room.cycle()).skipped).toMatchObject([{ reason: expect.stringMatching(/off the allowed domains/) }]);
  expect(allowed.hits('/out')).toBe(1);
});

test('lets "show more" and "show less" move the topics that the editor is asked for', async () => {
  const env = { SKYDESK_TOPIC_SHARES: 'world=50,health=50' };
  const room = await newsroom({ outlets: [[TREATY, VACCINE]], env });
  for (const [liked, disliked] of [
    ['world', 'health'],
    ['health', 'world'],
  ]) {
    const votes = new Map(Object.entries({ [liked]: 'more', [disliked]: 'less' }));
    await room.services(({ store }) => saveVotes(store, didOf(1), votes, Date.now()));
    expect((await room.cycle({ dryRun: true })).selection.question.wantedTopics[0]).toBe(liked);
  }
});
