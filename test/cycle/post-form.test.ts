import { expect, inject, test } from 'vitest';
import { approveAndSend } from '../../src/app/approve.ts';
import { createAccount } from '../support/bluesky.ts';
import { startMastodon } from '../support/mastodon.ts';
import { TREATY } from '../support/news.ts';
import { closing, newsroom } from '../support/newsroom.ts';

const roomWith = (env, options = {}) => newsroom({ outlets: [[TREATY]], env, ...options });

/** What is live in the account's first post, as [its text, where it leads]. */
async function live({ account }) {
  const [{ value }] = await account.posts();
  return (value.facets ?? []).map(({ index, features: [{ tag, did, uri }] }) => [
    Buffer.from(value.text).toString('utf8', index.byteStart, index.byteEnd),
    tag ?? did ?? uri,
  ]);
}

test("a post goes out in the operator's form, on Bluesky and on Mastodon", async () => {
  const friend = await createAccount(inject('blueskyUrl'));
  const mastodon = await closing(startMastodon());
  const room = await roomWith({
    SKYDESK_POST_TEMPLATE: `🌍 {{summary}} ({{outlet}}) with @${friend.handle}, @nobody-here.test {{tags}}`,
    SKYDESK_TAGS: 'Wasser',
    SKYDESK_OWN_TAGS: '0',
    MASTODON_URL: mastodon.url,
    MASTODON_ACCESS_TOKEN: mastodon.token,
  });
  const { post: preview } = await room.cycle({ dryRun: true });
  const { post } = await room.cycle();

  expect(post.text).toBe(`🌍 ${TREATY.paragraphs[0]} (Outlet A) with @${friend.handle}, @nobody-here.test #Wasser`);
  expect(await live(room)).toEqual([
    [`@${friend.handle}`, friend.did],
    ['#Wasser', 'Wasser'],
  ]);
  expect(preview.facets).toEqual(post.facets);
  expect(mastodon.statuses[0].text.replaceAll('\u2060', '')).toBe(
    post.text.replace(' #Wasser', `\n\n${post.url}\n\n#Wasser`),
  );
});

test('a handle that cannot be looked up holds the post back once, and then goes as plain text', async () => {
  const room = await roomWith({ SKYDESK_POST_TEMPLATE: '{{summary}} @someone.test' });
  room.proxy.fail('resolveHandle', { kind: 'server-error', times: 9 });
  expect([(await room.cycle()).outcome, (await room.cycle()).outcome]).toEqual(['failed', 'posted']);
  expect(await live(room)).toEqual([]);
});

test('a template of the headline alone asks no model to write', async () => {
  const room = await roomWith({ SKYDESK_POST_TEMPLATE: '{{headline}} | {{outlet}}' }, { model: true });
  const { post, calls } = await room.cycle();
  expect([post.text, calls.map(({ task }) => task)]).toEqual([`${TREATY.title} | Outlet A`, ['select']]);
});

test("an edit makes the operator's link live, and leaves the feed's as text", async () => {
  const outlets = [[{ ...TREATY, title: `${TREATY.title}, says casino.com` }]];
  const room = await roomWith({ SKYDESK_POST_TEMPLATE: '{{headline}}', SKYDESK_APPROVAL: 'true' }, { outlets });
  const { post } = await room.cycle();
  expect(post.text).toContain('casino.com');
  await room.services((services) => approveAndSend(services, post.id, `${post.text}. More at example.org`));
  expect(await live(room)).toEqual([['example.org', 'https://example.org']]);
});
