import { describe, expect, test } from 'vitest';
import { readPage } from '../../../src/article/page.ts';
import { HEADLINE, linkedData, newsPage, paragraphs, STORY } from '../../support/news-page.ts';

const meta = (name: string, content: string) => `<meta property="${name}" content="${content}">`;
const article = (fields: object) => linkedData({ '@type': 'NewsArticle', ...fields });

describe('what a page says about itself', () => {
  test('is read from Open Graph', async () => {
    const head = [
      meta('og:title', 'Averly&amp;#8217;s wall approved - The Courier'),
      meta('og:site_name', 'The Courier'),
      meta('og:description', 'Work starts\n in &lt;b&gt;September&lt;/b&gt;.'),
      meta('og:locale', 'en_GB'),
      '<LINK REL="Canonical" HREF="/2026/sea-wall">',
    ].join('');
    expect(await readPage(newsPage({ head, title: 'The Courier' }))).toMatchObject({
      title: 'Averly’s wall approved',
      siteName: 'The Courier',
      description: 'Work starts in September.',
      language: 'en-GB',
      canonicalUrl: 'https://www.courier.example/2026/sea-wall',
    });
  });

  test('is null where the page says nothing', async () => {
    expect(await readPage(newsPage({ title: `${HEADLINE} - Courier` }))).toMatchObject({
      title: HEADLINE,
      description: '',
      canonicalUrl: null,
      image: null,
      language: null,
      siteName: null,
      publishedAt: null,
    });
  });

  test.each([
    ['a relative address', meta('og:image', '/a.jpg'), 'https://www.courier.example/a.jpg'],
    ['no scheme', meta('og:image', '//cdn.example/a.jpg'), 'https://cdn.example/a.jpg'],
    [
      'a base element',
      `<base href="https://cdn.example/x/">${meta('og:image', 'a.jpg')}`,
      'https://cdn.example/x/a.jpg',
    ],
    [
      'an empty first choice',
      meta('og:image', ' ') + meta('twitter:image', '/b.jpg'),
      'https://www.courier.example/b.jpg',
    ],
    ['JSON-LD alone', article({ image: [{ url: 'https://cdn.example/c.jpg' }] }), 'https://cdn.example/c.jpg'],
    ['other schemes', meta('og:image', 'javascript:void(0)') + meta('twitter:image', 'data:image/png,x'), null],
  ])('gives the image for %s', async (_, head, image) => {
    expect((await readPage(newsPage({ head }))).image).toBe(image);
  });

  test.each([
    ['its canonical address', meta('og:url', 'https://courier.example/a'), 'https://courier.example/a.jpg'],
    ['nothing else', '', null],
  ])('resolves a saved page’s image against %s', async (_, head, image) => {
    const page = { ...newsPage({ head: head + meta('og:image', '/a.jpg') }), url: 'file:///saved/page.html' };
    expect(await readPage(page)).toMatchObject({ url: page.url, image });
  });

  test.each([
    ['2026-03-03T10:30:00.250+01:00', Date.UTC(2026, 2, 3, 9, 30)],
    ['2026-03-03T10:30:00-0500', Date.UTC(2026, 2, 3, 15, 30)],
    ['2026-03-03 10:30', Date.UTC(2026, 2, 3, 10, 30)],
    ['2026-03-03', Date.UTC(2026, 2, 3)],
    ['Tue, 03 Mar 2026 10:30:00 GMT', Date.UTC(2026, 2, 3)],
    ['March 3, 2026', Date.UTC(2026, 2, 3)],
    ['1970-01-01T01:00:00Z', null],
    ['01/02/2026', null],
    ['0001-01-01T00:00:00Z', null],
  ])('reads the publication time %s', async (datePublished, time) => {
    expect((await readPage(newsPage({ head: article({ datePublished }) }))).publishedAt).toBe(time);
  });
});

test('every picture is kept, in order and once', async () => {
  const head = meta('og:image', '/a.svg') + meta('og:image', '/b.jpg') + meta('twitter:image', '/b.jpg');
  expect((await readPage(newsPage({ head }))).images.map((url) => url.slice(-5))).toEqual(['a.svg', 'b.jpg']);
});

describe('the latest time at which the article was news', () => {
  const datePublished = '2026-03-03T10:00:00Z';
  const time = '<time datetime="2019-03-03T10:00:00Z">3 March</time>';
  test.each([
    [
      'a rewrite two days later',
      { head: article({ datePublished, dateModified: '2026-03-05T10:00:00Z' }) },
      '2026-03-05T10:00Z',
    ],
    [
      'a change months later',
      { head: article({ datePublished, dateModified: '2026-09-05T10:00:00Z' }) },
      datePublished,
    ],
    ['a day without a time or zone', { head: article({ datePublished: '2026-03-03' }) }, '2026-03-04T12:00Z'],
    [
      'two dates that disagree',
      { head: article({ datePublished: '2019-01-01' }) + meta('article:published_time', datePublished) },
      datePublished,
    ],
    ['a time beside the headline', { body: time + paragraphs(STORY) }, '2019-03-03T10:00Z'],
    ['the time of a teaser', { body: `${paragraphs(STORY)}<ul><li>${time}</li></ul>` }, null],
    ['a time in a sentence', { body: paragraphs([...STORY, `The old wall fell on ${time} that year.`]) }, null],
  ])('given %s', async (_, parts, until) => {
    expect((await readPage(newsPage(parts))).currentUntil).toBe(until && Date.parse(until));
  });

  test('is a week after the date in its address, when the page gives none', async () => {
    const page = { ...newsPage(), url: 'https://courier.example/2019/03/04/sea-wall' };
    expect((await readPage(page)).currentUntil).toBe(Date.UTC(2019, 2, 11));
  });
});

test('a description that is a caption is dropped', async () => {
  const caption = 'Waves break over the old wall at Gannet Point.';
  const body = `<figure><img src="a.jpg"><figcaption>${caption}</figcaption></figure>${paragraphs(STORY)}`;
  expect((await readPage(newsPage({ head: meta('og:description', caption), body }))).description).toBe('');
});
