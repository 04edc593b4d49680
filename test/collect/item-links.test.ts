import { expect, test } from 'vitest';
import { parseFeed } from '../../src/collect/feed.ts';

const ARTICLE = 'https://courier.example/bridge';
const TITLE = 'New bridge opens at Port Averly';

function parse(...items: string[]) {
  const xml = `<rss><channel><title>Coast Links</title><link>https://links.example/</link>${items.map((item) => `<item>${item}</item>`).join('')}</channel></rss>`;
  return parseFeed(Buffer.from(xml), { url: 'https://links.example/feed' });
}

const item = (link: string, body = '', more = '', title = TITLE) =>
  `<title>${title}</title><link>${link}</link><description><![CDATA[${body}]]></description>${more}`;

test.each([
  ['marked as the link', `sent in by <a href="https://links.example/u/ida">Ida</a> <a href="${ARTICLE}">[link]</a>`],
  ['under its headline', `<a href="https://courier.example/">Courier</a>: <a href="${ARTICLE}">${TITLE}</a>`],
])('an aggregator’s item leads to the article %s, and names its outlet', async (_, body) => {
  expect(await parse(item('https://links.example/t/1', body))).toMatchObject([
    { url: ARTICLE, publisher: 'courier.example', summary: '' },
  ]);
});

test.each([
  ['a post with no article', '<a href="https://links.example/t/1">[link]</a>'],
  ['a story that cites another site', `As <a href="${ARTICLE}">the Courier reported</a>, it is open.`],
])('%s keeps its own link', async (_, body) => {
  expect(await parse(item('https://links.example/t/1', body))).toMatchObject([
    { url: 'https://links.example/t/1', publisher: 'Coast Links' },
  ]);
});

test('items that share one link go by their own identifiers', async () => {
  const items = await parse(
    item('https://links.example/news', '', '<guid>https://links.example/a</guid>'),
    item(
      'https://links.example/news',
      '',
      '<guid isPermaLink="false">https://links.example/?p=2</guid>',
      'Ferry fares rise',
    ),
    item('https://links.example/', '', '<guid>https://links.example/c</guid>', 'Quay shuts'),
    item('https://links.example/d', '', '<guid>https://links.example/?p=4</guid>', 'Pier reopens'),
  );
  expect(items.map(({ url }) => url.replace('https://links.example', ''))).toEqual(['/a', '/?p=2', '/c', '/d']);
});

test.each([
  ['<img src="/wait.png" data-src="/photo.jpg">'],
  ['<img src="data:image/gif;base64,R0lG" data-lazy-src="/photo.jpg">'],
  ['<img src="/small.jpg" srcset="/small.jpg 300w, /photo.jpg 1200w">'],
])('the picture of %s is the real one', async (body) => {
  expect((await parse(item(ARTICLE, body)))[0].image).toBe('https://links.example/photo.jpg');
});

test('struck-out text is left out of a summary', async () => {
  expect((await parse(item(ARTICLE, 'It cost <del>40</del> 4 million.')))[0].summary).toBe('It cost 4 million.');
});

test.each([
  ['<category>Sponsored</category>', true],
  ['<category term="gesponsert"/>', true],
  ['<category>Advertising</category><category>State-sponsored hacking</category>', undefined],
])('an item with %s is paid for: %s', async (categories, isPaid) => {
  expect((await parse(item(ARTICLE, '', categories)))[0].isPaid).toBe(isPaid);
});
