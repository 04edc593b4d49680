import { expect, test } from 'vitest';
import { readPage } from '../../src/article/page.ts';
import { matchPage } from '../../src/cycle/fetch/page-match.ts';
import { STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { linkedData, paragraphs } from '../support/news-page.ts';

const ITEM = { title: TREATY.title, summary: TREATY.paragraphs[0] };
const STORY = paragraphs(TREATY.paragraphs);
const NOTICE = paragraphs([
  'We are carrying out planned work on our systems, and expect to be back within the hour. Thank you for your patience.',
]);

async function match(title: string, body: string, { item = ITEM, head = '', path = '/news/7' } = {}) {
  const html = `<title>${title}</title>${head}<body><main><h1>${title}</h1>${body}</main></body>`;
  return matchPage(item, await readPage({ url: `https://post.example${path}`, html }));
}

const entries = (...stories) =>
  stories.map((story) => `<h2>${story.title}</h2>${paragraphs(story.paragraphs)}`).join('');
const teaser = ({ slug, title, paragraphs: [lead] }) => `<h2><a href="/${slug}">${title}</a></h2><p>${lead}</p>`;
const teasers = (...stories) => stories.map(teaser).join('');

test.each([
  ['the same headline', TREATY.title, STORY, TREATY.title],
  ['a rewritten headline and text', TREATY.again.title, paragraphs(TREATY.again.paragraphs), TREATY.again.title],
  [
    'a headline in other words of the story',
    'Farmers welcome joint commission',
    STORY,
    'Farmers welcome joint commission',
  ],
  ['a title that says nothing', 'Welcome to our website', STORY, TREATY.title],
  [
    'a teaser for itself',
    TREATY.again.title,
    STORY + teasers({ ...TREATY, slug: 'news/7' }, STRIKE, VACCINE),
    TREATY.again.title,
  ],
])('a page with %s is the item’s', async (_, title, body, headline) => {
  expect(await match(title, body)).toEqual({ kind: 'same', headline });
});

test.each([
  ['another story', STRIKE.title, paragraphs(STRIKE.paragraphs), {}],
  ['a notice', 'Back soon', NOTICE, {}],
  ['a notice under the right headline', TREATY.title, NOTICE, {}],
  [
    'a notice that quotes the headline',
    TREATY.title,
    `<p>Our piece “${TREATY.title}” fell short of our standards, and we took it down.</p>`,
    {},
  ],
  ['a front page that leads with the story', 'The Post', teasers(TREATY, STRIKE), { path: '/' }],
  ['a topic page that lists the story', 'Orrin river', teasers(TREATY, STRIKE), {}],
  ['a topic page that no longer lists it', 'Orrin river', teasers(TREATY.again, STRIKE, VACCINE), {}],
  ['a live page that opens with the entry', 'Valdora and Kestria: Tuesday live', entries(TREATY, STRIKE), {}],
  ['a live page without headings', 'Tuesday as it happens', paragraphs(STRIKE.paragraphs) + STORY, {}],
  ['a declared live blog', 'Orrin river talks', STORY, { head: linkedData({ '@type': 'LiveBlogPosting' }) }],
])('%s is not the item’s page', async (_, title, body, options) => {
  expect((await match(title, body, options)).kind).toBe('other');
});

test('an item without a summary is compared by its headline, in a script without spaces too', async () => {
  const item = { title: '青葉市の防潮堤、再建を議会が可決', summary: '' };
  const report = paragraphs([
    '青葉市議会は三日、高潮で壊れた防潮堤の再建を賛成多数で可決した。工事は三年かかる見通しで、費用は四十八億円に上る。',
  ]);
  const advert = paragraphs([
    '新規登録で無料ボーナスを進呈します。人気のスロットが二十四時間いつでも遊べて、出金も最短一時間で完了します。',
  ]);
  expect((await match('防潮堤再建へ 青葉市議会', report, { item })).kind).toBe('same');
  expect((await match('オンラインカジノ', advert, { item })).kind).toBe('other');
});
