import { expect, test } from 'vitest';
import { approveAndSend } from '../../src/app/approve.ts';
import { postLink, postPreviewed, previewLink } from '../../src/app/post-link.ts';
import { setPaused } from '../../src/cycle/publish/pace.ts';
import { DAY_MS } from '../../src/runtime/clock.ts';
import { listPosts } from '../../src/store/post-pages.ts';
import { startMastodon } from '../support/mastodon.ts';
import { FINE, QUAKE, TREATY, VACCINE } from '../support/news.ts';
import { startNewsSite } from '../support/news-site.ts';
import { closing, newsroom } from '../support/newsroom.ts';

const unlisted = (article) => ({ ...article, unlisted: true });

async function openRoom(articles, env = {}, options = {}) {
  const room = await newsroom({ outlets: [articles], env, ...options });
  const linkTo = ({ slug }) => `${room.sites[0].url}/${slug}`;
  const postUrl = (url, choices = {}) => room.services((services) => postLink(services, url, choices));
  return { ...room, linkTo, postUrl, post: (article, choices = {}) => postUrl(linkTo(article), choices) };
}

test('the command rehearses a link, posts it, and then refuses it with the way to insist', async () => {
  const room = await openRoom([unlisted(TREATY)]);
  const link = room.linkTo(TREATY);
  const rehearsal = await room.command('post', link, '--dry-run');
  expect(rehearsal).toMatchObject({ code: 0, json: { outcome: 'dry-run', editor: 'built-in', post: { url: link } } });
  expect(room.proxy.calls).toEqual([]);

  const posted = await room.run('post', `${link}?utm_source=chat`, '--text', 'Peace on the Orrin #Water');
  const [{ uri, value }] = await room.account.posts();
  expect(posted).toMatchObject({ code: 0, json: { outcome: 'posted', post: { uri, facets: value.facets } } });
  expect(value).toMatchObject({
    text: 'Peace on the Orrin #Water',
    embed: { external: { uri: link, title: TREATY.title } },
  });

  const reason = expect.stringMatching(/this link was already posted.*--force/);
  expect(await room.command('post', link)).toMatchObject({ code: 1, json: { outcome: 'nothing-to-post', reason } });
  expect(await room.command('post', 'ferry')).toMatchObject({ code: 2, json: { outcome: 'failed' } });
});

test("the operator's choice overrides the beat, the pace, approval and a pause, and then counts like any post", async () => {
  const env = { SKYDESK_BEAT: 'football', SKYDESK_APPROVAL: 'true', SKYDESK_DAILY_CAP: '1' };
  const room = await openRoom([TREATY, VACCINE], env);
  await room.services(({ store }) => setPaused(store, true));
  expect(await room.post(TREATY)).toMatchObject({ outcome: 'posted', post: { origin: 'operator' } });
  expect(await room.post(VACCINE)).toMatchObject({ outcome: 'posted', notices: ['The bot is still paused.'] });
  await room.services(({ store }) => setPaused(store, false));
  expect((await room.cycle()).reason).toContain('daily cap');
});

test('a pause that comes after the command holds its post until the bot is resumed, whatever the pace', async () => {
  const room = await openRoom([TREATY, VACCINE], { SKYDESK_DAILY_CAP: '1' });
  await room.post(VACCINE);
  room.proxy.fail('listRecords', { before: () => room.services(({ store }) => setPaused(store, true)) });
  expect(await room.post(TREATY)).toMatchObject({
    reason: expect.stringContaining('paused'),
    post: { status: 'queued' },
  });
  await room.services(({ store }) => setPaused(store, false));
  expect(await room.cycle()).toMatchObject({ outcome: 'posted', post: { title: TREATY.title } });
});

test('a cycle does not repeat what the operator posted', async () => {
  const room = await openRoom([TREATY, unlisted({ ...TREATY, slug: 'reprint' })]);
  await room.post({ slug: 'reprint' });
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
});

test("another outlet's report of a posted story is refused, and forced it reaches both networks once", async () => {
  const mastodon = await closing(startMastodon());
  const env = { MASTODON_URL: mastodon.url, MASTODON_ACCESS_TOKEN: mastodon.token };
  const room = await openRoom([TREATY, unlisted(TREATY.again)], env);
  await room.cycle();
  expect(await room.post(TREATY.again)).toMatchObject({
    reason: expect.stringContaining('same story'),
    canForce: true,
  });

  // Mastodon is searched after the failure, and holds an earlier status with the same link and words.
  mastodon.fail('create', { kind: 'drop-request' });
  expect((await room.post(TREATY, { force: true })).outcome).toBe('posted');
  await room.cycle();
  expect([await room.postedLinks(), mastodon.statuses.length]).toEqual([[TREATY, TREATY].map(room.linkTo), 2]);
});

test('a link that was posted from the app is a repeat too, and nothing is posted unless the account can be read', async () => {
  const room = await openRoom([TREATY, VACCINE]);
  const external = { uri: room.linkTo(TREATY), title: '', description: '' };
  await room.account.post({ text: 'By hand', embed: { $type: 'app.bsky.embed.external', external } });
  expect((await room.post(TREATY)).reason).toContain('this link was already posted');
  room.proxy.fail('listRecords', { kind: 'server-error' });
  expect(await room.post(VACCINE, { force: true })).toMatchObject({ outcome: 'failed' });
  expect(await room.services(({ store }) => listPosts(store, { limit: 9 }))).toHaveLength(1);
});

test('a waiting draft of the link is a repeat, and is dropped if the operator insists', async () => {
  const room = await openRoom([TREATY], { SKYDESK_APPROVAL: 'true' });
  const { post: draft } = await room.cycle();
  expect((await room.post(TREATY)).reason).toContain('awaits approval');
  await room.post(TREATY, { force: true });
  expect((await room.services((services) => approveAndSend(services, draft.id))).reason).toContain('dropped');
  expect(await room.postedLinks()).toHaveLength(1);
});

test('an update quotes the earlier post, even past the limit on updates', async () => {
  const update = QUAKE.toll;
  const room = await openRoom([QUAKE, unlisted(update)], { SKYDESK_MAX_UPDATES_PER_STORY: '0' });
  await room.post(QUAKE);
  await room.post(update);
  const [first, second] = await room.account.posts();
  expect(second.value.embed.record.record).toEqual({ uri: first.uri, cid: first.cid });
});

test('force posts an old page, but never a wall, a listed domain, a private address or a missing page', async () => {
  const published = new Date(Date.now() - 400 * DAY_MS).toISOString();
  const old = { ...VACCINE, head: `<meta property="article:published_time" content="${published}">` };
  const room = await openRoom([old, { ...FINE, free: false }, TREATY]);
  const notAllowed = await closing(startNewsSite({ articles: [TREATY] }));
  const forced = async (url) => {
    const { outcome, reason, canForce } = await room.postUrl(url, { force: true, text: 'Read this' });
    return outcome === 'nothing-to-post' && !canForce && reason;
  };

  expect(await forced(room.linkTo(FINE))).toContain('paywalled');
  expect(await forced(room.linkTo({ slug: 'gone' }))).toContain('404');
  expect(await forced(`${notAllowed.url}/${TREATY.slug}`)).toContain('SKYDESK_ALLOW_HOSTS');
  expect(notAllowed.requests).toEqual([]);
  expect(await room.post(old)).toMatchObject({ reason: expect.stringContaining('stale'), canForce: true });
  expect((await room.post(old, { force: true })).outcome).toBe('posted');
  room.env.SKYDESK_BLOCKED_DOMAINS = room.sites[0].host;
  expect(await forced(room.linkTo(TREATY))).toContain('blocked domain');
});

test('a text that is too long, or a link with a password, is refused before anything is fetched', async () => {
  const room = await openRoom([TREATY]);
  await expect(room.post(TREATY, { text: 'a'.repeat(301) })).rejects.toThrow('Remove 1');
  await expect(room.postUrl(room.linkTo(TREATY).replace('//', '//ann:secret@'))).rejects.toThrow('password');
  expect(room.sites[0].requests).toEqual([]);
});

test('it waits for the lock, and gives up without posting', async () => {
  const room = await openRoom([TREATY]);
  await room.services(async ({ store }) => {
    const lock = await store.engine.tryLock(store.bot);
    expect((await room.post(TREATY, { lockWaitMs: 0 })).outcome).toBe('busy');
    const waiting = room.post(TREATY);
    await lock.release();
    expect((await waiting).outcome).toBe('posted');
  });
});

test('a write whose answer is lost is posted once', async () => {
  const room = await openRoom([TREATY]);
  room.proxy.fail('putRecord', { kind: 'drop-reply' });
  room.proxy.fail('getRecord', { kind: 'server-error' });
  expect((await room.post(TREATY)).reason).toContain('stays in the outbox');
  expect((await room.post(TREATY)).reason).toContain('already in the outbox');
  expect([(await room.cycle()).outcome, await room.postedLinks()]).toEqual(['posted', [room.linkTo(TREATY)]]);
});

test('a preview is posted as edited without another model call, and is checked again first', async () => {
  const room = await openRoom([TREATY], {}, { model: true });
  const { preview } = await room.services((services) => previewLink(services, room.linkTo(TREATY)));
  const calls = room.gemini.calls.length;
  const text = `${preview.draft.post.text} example.org`;
  const confirm = () =>
    room.services((services) => postPreviewed(services, JSON.parse(JSON.stringify(preview)), { text }));

  expect(await confirm()).toMatchObject({ outcome: 'posted', post: { text } });
  expect(await confirm()).toMatchObject({ outcome: 'nothing-to-post', canForce: true });
  expect(room.gemini.calls).toHaveLength(calls);
});
