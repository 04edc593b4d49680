import { describe, expect, test } from 'vitest';
import { readPage } from '../../../src/article/page.ts';
import { HEADLINE, linkedData, newsPage, STORY } from '../../support/news-page.ts';

const own = { '@type': 'NewsArticle', headline: HEADLINE };
const walled = { isAccessibleForFree: false };
const other = { '@type': 'NewsArticle', headline: 'Inside the harbour deal', url: '/deal', ...walled };
const tier = (value: string) => `<meta name="article:content_tier" content="${value}">`;

describe('a declared wall', () => {
  test.each([
    [false, 'paywalled'],
    ['False', 'paywalled'],
    ['http://schema.org/False', 'paywalled'],
    [{ '@value': 'false' }, 'paywalled'],
    [true, 'free'],
    ['http://schema.org/True', 'free'],
    ['', 'free'],
    [null, 'free'],
  ])('reads isAccessibleForFree: %j as %s, and still gives the text', async (isAccessibleForFree, access) => {
    const page = newsPage({ head: linkedData({ ...own, isAccessibleForFree }) });
    expect(await readPage(page)).toMatchObject({ access, text: STORY.join('\n\n'), needsBrowser: false });
  });

  test.each([
    ['on a section', linkedData({ ...own, isAccessibleForFree: true, hasPart: walled })],
    ['on the page’s node', linkedData({ '@graph': [own, { '@type': 'WebPage', ...walled }] })],
    [
      'on the article at this address',
      linkedData([
        { ...other, isAccessibleForFree: true },
        { ...other, url: '/news/sea-wall/' },
      ]),
    ],
    ['in JSON with a wrapper and a trailing comma', linkedData('//<![CDATA[\n{"isAccessibleForFree": false,}\n')],
    ['in JSON that is cut off', linkedData('{"@type": "Article", "isAccessibleForFree": "False", "headl')],
    ['in a microdata link', '<link itemprop="isAccessibleForFree" href="https://schema.org/False">'],
    ['beside a tier that says free', linkedData({ ...own, ...walled }) + tier('free')],
    ['as a locked tier', tier('Locked')],
  ])('is found %s', async (_, head) => {
    expect((await readPage(newsPage({ head }))).access).toBe('paywalled');
  });

  test.each([
    ['another article in the graph', { '@graph': [other, own] }],
    ['an article that is a part of the page', { '@type': 'WebPage', hasPart: [other] }],
    ['the site', [own, { '@type': 'WebSite', ...walled }]],
    ['an embedded video', [own, { '@type': 'VideoObject', ...walled }]],
    [
      'the page, when the article says that it is free',
      [
        { '@type': 'WebPage', ...walled },
        { ...own, isAccessibleForFree: true },
      ],
    ],
  ])('is not taken from %s', async (_, data) => {
    expect((await readPage(newsPage({ head: linkedData(data) }))).access).toBe('free');
  });
});
