import { expect, test } from 'vitest';
import { agreedHeadline, readHeadlines } from '../../../src/article/extract/headline.ts';

const APPROVED = 'Council approves the sea wall';

test.each([
  ['drops the site’s name', ['Sea wall approved - The Averly Courier'], [], 'Sea wall approved'],
  ['drops a section and the site', ['Sea wall approved | Local | Averly Courier'], [], 'Sea wall approved'],
  ['drops the site’s name in front', ['Averly Courier – Sea wall approved'], [], 'Sea wall approved'],
  ['drops what the page’s heading lacks', ['Sea wall approved — AC24'], ['Sea wall approved'], 'Sea wall approved'],
  ['drops a name after a full-width bar', ['港町の防潮堤、再建へ｜青葉新聞'], [], '港町の防潮堤、再建へ'],
  ['keeps a dash of the headline’s own', ['Sea wall approved - at last'], [], 'Sea wall approved - at last'],
  ['keeps a bar that the heading has', ['Sea wall vote | Live'], ['Sea wall vote | Live'], 'Sea wall vote | Live'],
  [
    'keeps a clause that names the site',
    ['Wall fails - Averly Courier wins its case'],
    [],
    'Wall fails - Averly Courier wins its case',
  ],
  ['passes over a title that is only the site', ['Averly Courier'], ['Sea wall approved'], 'Sea wall approved'],
  ['takes what two places agree on', ['News from the coast, daily', APPROVED], [APPROVED], APPROVED],
  [
    'takes the first when none agree',
    [APPROVED, 'Sea wall: what we know so far'],
    ['A wall against the sea'],
    APPROVED,
  ],
  ['gives no weight to a short name that is repeated', [APPROVED, 'Coast News'], ['Coast News'], APPROVED],
  ['is empty when the page has no title', [''], [], ''],
])('%s', (_, titles, headings, headline) => {
  expect(agreedHeadline(readHeadlines({ titles, headings, siteNames: ['Averly Courier'] }))).toBe(headline);
});

test('a witness breaks a tie, and between equals the headline that readers see wins', () => {
  const earlier = 'Council to vote on the sea wall';
  const read = (titles: string[]) => readHeadlines({ titles, headings: [APPROVED], siteNames: [] });
  expect(agreedHeadline(read([earlier]))).toBe(earlier);
  expect(agreedHeadline(read([earlier]), APPROVED)).toBe(APPROVED);
  expect(agreedHeadline(read([earlier, APPROVED]), earlier)).toBe(APPROVED);
});
