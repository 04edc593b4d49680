import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_CONTENT_ELEMENTS, MAX_PAGE_BYTES, MAX_PAGE_DEPTH, MAX_PAGE_ELEMENTS } from '../../src/article/limits.ts';
import { readPage } from '../../src/article/page.ts';
import { linkedData, newsPage, paragraphs, STORY } from '../support/news-page.ts';

const url = 'https://courier.example/a';

describe('reading a page', () => {
  test.each([
    ['10,000,000 bytes', 'é'.repeat(MAX_PAGE_BYTES / 2 + 1)],
    ['512 levels of nesting', '<div>'.repeat(MAX_PAGE_DEPTH + 1)],
    ['100,000 elements', '<b></b>'.repeat(MAX_PAGE_ELEMENTS + 1)],
    ['10,000 elements of content', '<p>a</p>'.repeat(MAX_CONTENT_ELEMENTS + 1)],
  ])('refuses one past the limit of %s', async (limit, html) => {
    expect(await readPage({ url, html })).toMatchObject({
      access: 'unreadable',
      signal: `the page is past the limit of ${limit}`,
      needsBrowser: false,
    });
  });

  test.each([
    ['a PDF', { html: `%PDF-1.7 ${STORY}` }, 'the link is to a PDF, not a web page'],
    [
      'a feed',
      { html: `${STORY}`, headers: { 'content-type': 'text/xml' } },
      'the link is to text/xml, not a web page',
    ],
    ['an empty file', { html: '' }, 'the page has no article text'],
  ])('says why %s is unreadable', async (_, page, signal) => {
    expect(await readPage({ url, ...page })).toMatchObject({ access: 'unreadable', signal });
  });

  test('runs none of the page’s scripts', async () => {
    const body = `${paragraphs(STORY)}<script>document.querySelector('p').textContent = 'Changed.'</script>`;
    expect((await readPage(newsPage({ body }))).text).toBe(STORY.join('\n\n'));
  });

  test('gives plain text, and meets no fault, for any tag soup', async () => {
    const tags = ['p', 'div class="a"', 'table', 'tr', 'td', 'a', 'h1', 'li', 'svg', 'title', 'body', 'br', 'form'];
    const piece = fc.oneof(
      fc.constantFrom(...tags.flatMap((tag) => [`<${tag}>`, `</${tag}>`]), ...STORY, '<!--', '&#0;', '&#x1b;'),
      fc.string({ unit: 'binary' }),
      fc.jsonValue().map((value) => linkedData({ '@type': 'Article', image: value, hasPart: value, url: value })),
    );
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 40, size: 'max' }), async (pieces) => {
      const { title, text, signal } = await readPage({ url, html: pieces.join('') });
      expect(signal ?? '').not.toContain('could not be read');
      expect(title + text.replaceAll('\n\n', '')).not.toMatch(/[\p{Cc}\p{Cs}]/u);
    });
    await fc.assert(property, { seed: 7, numRuns: 60 });
  });
});
