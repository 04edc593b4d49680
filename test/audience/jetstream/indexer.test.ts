import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createIndexer } from '../../../src/audience/jetstream/indexer.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/runtime/clock.ts';
import { streamPostsPage } from '../../../src/store/feed-pages.ts';
import { changePost } from '../../../src/store/posts.ts';
import { shareCounts, widelySharedLinks } from '../../../src/store/shares.ts';
import { addOwnPost, addressOn, BOT, configurationWith, ENGINES } from '../../feedgen/feed-server.ts';
import { accountChanged, deleted, didOf, edited, posted } from '../../support/jetstream.ts';
import { NOWHERE } from '../../support/nowhere.ts';
import { temporaryStore } from '../../support/store.ts';

const KEY = 'harbour.example/ferry';
const link = `https://${KEY}`;
const rkeysOf = (...events) => events.map(({ commit }) => commit.rkey);

async function indexing(store, given = {}) {
  const { settings } = await configurationWith({ jetstreamUrl: `ws://${NOWHERE}`, ...given });
  let skippedMs = 0;
  const indexer = createIndexer({
    store,
    clock: () => Date.now() + skippedMs,
    retention: settings,
    feeds: settings.customFeeds,
    sharedLinkDomains: settings.sharedLinkDomains,
    conversation: true,
    ownDid: async () => BOT,
  });
  return {
    indexer,
    feed(...events) {
      for (const event of events) indexer.take(JSON.stringify(event));
      return indexer.save();
    },
    later(ms) {
      skippedMs += ms;
      return indexer.save();
    },
    count: async (since = 0) => (await shareCounts(store, [KEY], since)).get(KEY) ?? 0,
    listed: async (feed) => (await streamPostsPage(store, { feed, since: 0, limit: 1000 })).map(({ rkey }) => rkey),
    rows: async (table) => store.db.selectFrom(table).selectAll().where('bot', '=', store.bot).execute(),
  };
}

describe.each(ENGINES)('on %s', (engine) => {
  const fresh = async () => temporaryStore(await addressOn(engine));

  test('counts the distinct accounts that share an article, however they write its link', async () => {
    const store = await fresh();
    const { feed, count } = await indexing(store);
    const quoting = { $type: 'app.bsky.embed.recordWithMedia', media: { external: { uri: link } } };
    await feed(
      posted(9, { link, at: (Date.now() - 2 * HOUR_MS) * 1000 }),
      posted(1, { link, links: [link, `${link}#top`] }),
      posted(1, { link }),
      posted(2, { links: ['http://www.harbour.example/ferry/amp?utm_source=bsky'] }),
      posted(3, { embed: quoting }),
      posted(4, { link: `${link}-fares` }),
      posted(5, { link, createdAt: '2015-01-01T00:00:00Z' }),
      posted(6, { link, labels: { values: [{ val: 'porn' }] } }),
      posted(BOT, { link }),
    );
    expect([await count(), await count(Date.now() - HOUR_MS)]).toEqual([4, 3]);
    expect(await shareCounts({ ...store, bot: 'other' }, [KEY], 0)).toEqual(new Map());
  });

  test('honours deletes, edits, takedowns and returns', async () => {
    const store = await fresh();
    const given = { customFeeds: [{ name: 'boats', domains: 'harbour.example' }] };
    const [ours, theirs] = [await indexing(store, given), await indexing({ ...store, bot: 'other' }, given)];
    const { feed, count, listed } = ours;
    const [twice, again, regretted, changed, banned] = [1, 1, 2, 3, 4].map((author) => posted(author, { link }));
    await feed(twice, again, regretted, changed, banned);
    await theirs.feed(regretted, banned);

    await feed(deleted(twice), deleted(regretted), edited(changed, {}), accountChanged(4, 'takendown'));
    expect([await count(), await listed('boats'), await theirs.count()]).toEqual([1, rkeysOf(again), 2]);
    await feed(accountChanged(4));
    expect([await count(), await listed('boats')]).toEqual([2, rkeysOf(banned, again)]);
  });

  test('ends the same wherever a stream is cut and from wherever it is replayed', async () => {
    const store = await fresh();
    const steps = fc.array(fc.tuple(fc.constantFrom('post', 'post', 'delete', 'ban', 'unban'), fc.nat(3)), {
      minLength: 8,
      maxLength: 20,
    });
    let run = 0;
    const property = fc.asyncProperty(steps, fc.nat(), fc.nat(), async (plan, cutSeed, rewindSeed) => {
      const [live, banned] = [[], new Set()];
      const events = plan.flatMap(([step, author]) => {
        if (step === 'post') return live[live.push(posted(author, { link })) - 1];
        if (step === 'delete') return live.splice(author, 1).map((post) => deleted(post));
        banned[step === 'ban' ? 'add' : 'delete'](didOf(author));
        return accountChanged(author, step === 'ban' ? 'takendown' : undefined);
      });
      const cut = cutSeed % (events.length + 1);
      const { feed, count, rows } = await indexing({ ...store, bot: `run${run++}` });
      await feed(...events.slice(0, cut));
      await feed(...events.slice(rewindSeed % (cut + 1)));
      expect(await count()).toBe(new Set(live.map(({ did }) => did).filter((did) => !banned.has(did))).size);
      expect(await rows('shares')).toHaveLength(live.length);
    });
    await fc.assert(property, { seed: 6, numRuns: 20 });
  });

  test('gathers the conversation from before and after a post, and drops it with the post', async () => {
    const store = await fresh();
    const { feed, later, listed } = await indexing(store);
    const [early, late] = [posted(1, { link }), posted(2, { link: `${link}?utm_medium=social` })];
    await feed(early, posted(3, { link: `${link}-fares` }));
    expect(await listed('conversation')).toEqual([]);

    const { id } = await addOwnPost(store, { linkKeys: [KEY] });
    await later(MINUTE_MS);
    await feed(late, posted(BOT, { link }));
    expect(await listed('conversation')).toEqual(rkeysOf(late, early));

    await changePost(store, id, ['posted'], { status: 'retracted' });
    await later(MINUTE_MS);
    expect(await listed('conversation')).toEqual([]);
  });

  test('keeps no text, and addresses only on the allowed domains', async () => {
    const store = await fresh();
    const given = { sharedLinkDomains: 'harbour.example', customFeeds: [{ name: 'boats', words: 'ferry' }] };
    const { feed, rows } = await indexing(store, given);
    const links = [`${link}?utm_source=bsky`, 'https://notharbour.example/ferry'];
    await feed(
      posted(1, { links, text: 'My ferry diary' }),
      posted(2, { links }),
      posted(3, { link: `${link}-fares` }),
    );
    expect(await widelySharedLinks(store, { since: 0, minAccounts: 2, limit: 9 })).toMatchObject([{ url: link }]);
    expect(JSON.stringify([await rows('shares'), await rows('feedPosts')])).not.toContain('diary');
  });

  test('keeps within its row cap, without a broad feed crowding out a narrow one, and then within its ages', async () => {
    const customFeeds = [
      { name: 'broad', languages: 'en' },
      { name: 'narrow', words: 'puffin' },
    ];
    const { feed, later, listed, rows } = await indexing(await fresh(), { jetstreamMaxRows: 100, customFeeds });
    const at = (n) => (Date.now() - MINUTE_MS + 100 * n) * 1000;
    const rare = posted(0, { text: 'A puffin', at: at(0) });
    const flood = Array.from({ length: 300 }, (_, n) => posted(n, { link, at: at(n + 1) }));
    await feed(rare);
    await feed(...flood, ...flood.map((_, n) => accountChanged(1000 + n, 'deleted', at(n))));
    const sizes = () =>
      Promise.all(['shares', 'feedPosts', 'inactiveAccounts'].map(async (t) => (await rows(t)).length));

    expect(await listed('broad')).toEqual(rkeysOf(...flood.slice(-50).reverse()));
    expect(await listed('narrow')).toEqual(rkeysOf(rare));
    expect(await sizes()).toEqual([100, 51, 100]);
    await later(DAY_MS);
    expect(await sizes()).toEqual([0, 51, 100]);
    await later(DAY_MS + HOUR_MS);
    expect(await sizes()).toEqual([0, 0, 0]);
  });

  test('takes any value in any field without a fault', async () => {
    const { feed, count } = await indexing(await fresh(), { customFeeds: [{ name: 'all', languages: 'en' }] });
    const odd = [null, 7, -1, 1.5, '', 'a\0b', 'https://', 'https://a.example/\0\ud800', [], [null, 7], {}, { uri: 7 }];
    function* spoiled(value) {
      yield* odd;
      if (typeof value !== 'object') return;
      for (const key of Object.keys(value)) {
        for (const inner of spoiled(value[key])) yield Object.assign(structuredClone(value), { [key]: inner });
      }
    }
    const other = { link: `${link}-fares`, links: [`${link}-times`], hashtags: ['boats'], tags: ['sea'] };
    await feed(...spoiled(posted(1, other)), ...spoiled(accountChanged(2, 'deleted')), posted(3, { link }));
    expect(await count()).toBe(1);
  });
});

test('moves its cursor with any event, unless that is dated in the future', async () => {
  const { feed, indexer } = await indexing(await temporaryStore());
  const [present, at] = [posted(1), (Date.now() + DAY_MS) * 1000];
  await feed(present, posted(2, { at, link }));
  await feed(posted(3, { at }));
  expect(await indexer.resume()).toBe(present.time_us);
});
