import { expect, test } from 'vitest';
import { chooseHeadline } from '../../../src/article/extract/headline.ts';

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
  ['is empty when the page has no title', [''], [], ''],
])('%s', (_, titles, headings, headline) => {
  expect(chooseHeadline({ titles, headings, siteNames: ['Averly Courier'] })).toBe(headline);
});
