import { expect, test } from 'vitest';
import { catalogue } from '../../src/feedgen/catalogue.ts';
import { configurationWith } from './feed-server.ts';

const jetstreamUrl = 'ws://127.0.0.1:9';

async function feedsFor(given, topics = ['science']) {
  return catalogue({ ...(await configurationWith(given)).settings, topics });
}

test('gives every topic a record key of its own', async () => {
  const topics = ['science', 'top', 'économie', 'economie', 'arts & culture', '経済', '政治', 'x'.repeat(200)];
  const names = (await feedsFor({}, topics)).map(({ name }) => name);
  expect(new Set(names).size).toBe(topics.length + 2);
  for (const name of names) expect(name).toMatch(/^[a-z\d-]{1,63}$/);
});

test('restyles a ready-made feed, and lets rules take the place of a topic', async () => {
  const customFeeds = [
    { name: 'Latest', title: 'Harbour wire', avatar: 'wire.png' },
    { name: 'science', words: 'comet, eclipse' },
  ];
  expect(await feedsFor({ jetstreamUrl, customFeeds, feedAvatar: 'all.png' })).toMatchObject([
    { name: 'latest', title: 'Harbour wire', avatar: 'wire.png', source: { kind: 'newest' } },
    { name: 'top', avatar: 'all.png' },
    { name: 'science', source: { kind: 'stream' } },
    { name: 'conversation' },
  ]);
});

const withFeed = (feed) => ({ jetstreamUrl, customFeeds: [{ name: 'mine', ...feed }] });

test.each([
  ['a feed without rules', withFeed({}), /"mine" has no words/],
  ['rules on a ready-made feed', withFeed({ name: 'top', words: 'a' }), /takes no rules/],
  ['a mistyped key', withFeed({ word: 'a' }), /line \d+\), entry 1: Unrecognized key: "word"/],
  ['a handle for an author', withFeed({ authors: ['ada.test'] }), /authors, entry 1: expected a DID/],
  ['a path for a domain', withFeed({ domains: ['a.example/news'] }), /without a path/],
  ['a long title', withFeed({ title: 'x'.repeat(25) }), /at most 24 characters/],
  ['one name twice', { customFeeds: [{ name: 'top' }, { name: 'TOP' }] }, /same name/],
  ['rules without Jetstream', { customFeeds: [{ name: 'a', words: 'b' }] }, /SKYDESK_JETSTREAM_URL is not set/],
  ['shared links without Jetstream', { sharedLinkDomains: 'a.example' }, /SKYDESK_JETSTREAM_URL is not set/],
  ['a host name with a port', { feedHostname: 'feeds.example.test:8443' }, /expected a host name/],
  ['a web address for Jetstream', { jetstreamUrl: 'http://127.0.0.1:9' }, /wss:\/\//],
  ['a profile for a pinned post', { feedPinnedPost: 'https://bsky.app/profile/desk.test' }, /at:\/\/ URI/],
])('refuses %s', async (_name, given, message) => {
  await expect(feedsFor(given)).rejects.toThrow(message);
});
