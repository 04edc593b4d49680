import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exportLine } from '../../src/history/transfer.ts';
import { keysIn, shownAddress, withoutFeedSecrets, withoutKeyParameters } from '../../src/runtime/feed-secrets.ts';
import { createRedactor, redactDeep } from '../../src/runtime/secrets.ts';
import { shippedList } from '../../src/text/file.ts';

const KEY = 'm4Tq9Zx2Lw7Rb1Vd';

test.each([
  ['under any name', `https://a.example/rss?member=${KEY}&lang=en`, 'https://a.example/rss?member=[redacted]&lang=en'],
  ['that is a word', 'https://a.example/rss?s=marzipan', 'https://a.example/rss?s=[redacted]'],
  ['that is a number', 'https://a.example/rss?n=20&pin=4821', 'https://a.example/rss?n=20&pin=[redacted]'],
  ['with no name', `https://a.example/rss?${KEY}==`, 'https://a.example/rss?[redacted]'],
  ['in the path', `https://a.example/private/${KEY}/world.xml`, 'https://a.example/private/[redacted]/world.xml'],
  ['as the file name', 'https://a.example/feed/9f2c4e7a1b3d.rss', 'https://a.example/feed/[redacted].rss'],
  ['as a UUID', 'https://a.example/1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed', 'https://a.example/[redacted]'],
  ['in short groups', 'https://a.example/f/7f3k-x92m-q4tz', 'https://a.example/f/[redacted]'],
  ['in digits', 'https://a.example/f/840271936502', 'https://a.example/f/[redacted]'],
  ['after a word', `https://a.example/feed;u=${KEY}`, 'https://a.example/[redacted]'],
  ['as a password', 'https://me:marzi@pan@a.example/rss', 'https://[redacted]@a.example/rss'],
  ['as a user name', 'https://marzipan@a.example/rss', 'https://[redacted]@a.example/rss'],
  ['in a mistyped address', `htps://a.example/${KEY}#marzipan`, 'htps://a.example/[redacted]#[redacted]'],
])('a secret %s is hidden, and stays so', (_where, address, shown) => {
  expect(shownAddress(address)).toBe(shown);
  expect(shownAddress(shown)).toBe(shown);
});

test.each([
  'https://a.example/services/xml/rss/HomePage.xml',
  'https://a.example/@desk/category/climate-change/feed/',
  'https://a.example/nachrichten/wirtschaft/index~rss2.xml',
  'https://a.example/%E7%A4%BE%E4%BC%9A/channel24/1004.rss',
  'https://a.example/?feed=rss2&cat=12&section=world,science',
  'https://news.google.com/rss/search?q=heat+pumps&hl=en-GB&gl=GB&ceid=GB:en',
])('%s is shown whole', (address) => {
  expect(shownAddress(address)).toBe(address);
});

test('the shipped feeds can be told apart', () => {
  const urls = shippedList('feeds.txt').map((line) => line.split(' ')[0]);
  expect(new Set(urls.map(shownAddress)).size).toBe(urls.length);
});

test('a random key is hidden wherever it stands', () => {
  const key = fc
    .uint8Array({ minLength: 16, maxLength: 32 })
    .chain((bytes) => fc.constantFrom('hex', 'base64url').map((form) => Buffer.from(bytes).toString(form)));
  const place = fc.constantFrom('a.example/%', 'a.example/x/%/rss', 'a.example/%.xml', 'a.example/?%', '%@a.example/');
  const property = fc.property(fc.noBias(key), place, (secret, form) => {
    expect(shownAddress(`https://${form.replace('%', secret)}`)).not.toContain(secret);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a message loses the key that it quotes, alone or in another address', () => {
  const message = `No such member: ${KEY}. Try https://a.example/atom?u=marzipan.`;
  expect(withoutFeedSecrets(message, `https://a.example/${KEY}/rss`)).toBe(
    'No such member: [redacted]. Try https://a.example/atom?u=[redacted].',
  );
});

test("an article's link loses the feed's key, and nothing else", () => {
  const keys = keysIn(`https://a.example/rss?member=${KEY}&section=neighbourhoods`);
  expect(withoutKeyParameters(`https://a.example/story?id=7&t=${KEY}&in=neighbourhoods`, keys)).toBe(
    'https://a.example/story?id=7&in=neighbourhoods',
  );
});

test("reports and exports hide a post's feed, and leave its article's link whole", () => {
  const post = { url: 'https://a.example/8c41f09be2d7?id=70213', feedUrl: `https://a.example/${KEY}/rss` };
  const shown = { ...post, feedUrl: 'https://a.example/[redacted]/rss' };
  expect(redactDeep({ post }, createRedactor([]))).toEqual({ post: shown });
  expect(JSON.parse(exportLine({ post, linkKeys: [] }))).toMatchObject(shown);
});
