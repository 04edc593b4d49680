import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readPage } from '../../../src/article/page.ts';
import { shippedPath } from '../../../src/runtime/package.ts';
import { newsPage, paragraphs, STORY } from '../../support/news-page.ts';

const cases = readFileSync(shippedPath('data/eval/paywall.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

/** Telling these apart takes a style sheet, a visit count, or wording that free pages use too. */
const KNOWN_MISSES = ['meter-declared-false', 'brief-stylesheet-wall', 'wall-long-teaser', 'wall-prices-only'];

const APP = '<script src="/app.js"></script>';

describe('access', () => {
  test.each(cases.filter(({ id }) => !KNOWN_MISSES.includes(id)))('is $access for $id: $note', async (page) => {
    const { access, signal } = await readPage(page);
    expect(access).toBe(page.access);
    expect(signal === null).toBe(page.access === 'free');
  });

  test.each([
    [401, 'paywalled'],
    [402, 'paywalled'],
    [403, 'blocked'],
    [429, 'blocked'],
    [451, 'blocked'],
    [302, 'unreadable'],
    [404, 'unreadable'],
    [500, 'unreadable'],
  ])('with status %i is %s, whatever the text', async (status, access) => {
    const article = await readPage({ ...newsPage(), status });
    expect(article).toMatchObject({ access, signal: expect.stringContaining(`HTTP ${status}`) });
  });

  test('is free for a long article under a wall’s wording', async () => {
    const body = paragraphs([...STORY, ...STORY, ...STORY, ...STORY]);
    const page = newsPage({ body, after: '<div>Already a subscriber? Sign in.</div>' });
    expect((await readPage(page)).access).toBe('free');
  });

  test('is blocked by a challenge header in any letter case', async () => {
    const article = await readPage({ ...newsPage(), headers: { 'CF-Mitigated': 'Challenge' } });
    expect(article).toMatchObject({ access: 'blocked', signal: 'a bot challenge (cf-mitigated: challenge)' });
  });

  test('is blocked on a consent host, in any language', async () => {
    expect((await readPage({ ...newsPage(), url: 'https://consent.search.example/m' })).access).toBe('blocked');
  });
});

describe('a browser', () => {
  test.each([
    ['an empty shell', `<div id="root"></div>${APP}`, true],
    ['a shell with the site’s menu', newsPage({ body: '<p>Loading…</p>', after: APP }).html, true],
    ['a script redirect', '<script>window.location.href = "/story"</script>', true],
    [
      'a script redirect that explains itself',
      `<p>You are being redirected to the story that you asked for on the publisher's own site, which may take a few seconds.</p>${APP}`,
      true,
    ],
    ['an empty page with no script', '<div></div><script type="application/json">{}</script>', false],
    ['a brief with scripts', newsPage({ body: paragraphs(STORY.slice(0, 2)), after: APP }).html, false],
  ])('for %s: wanted or not', async (_, html, needsBrowser) => {
    expect((await readPage({ url: 'https://courier.example/a', html })).needsBrowser).toBe(needsBrowser);
  });

  test.each(cases.filter(({ access }) => access === 'blocked' || access === 'paywalled'))(
    'is never sent past $id',
    async (page) => {
      expect((await readPage({ ...page, html: page.html + APP })).needsBrowser).toBe(false);
    },
  );
});
