import { expect, test } from 'vitest';
import { firstLanguage } from '../../../src/article/extract/metadata.ts';

test.each([
  [['en_gb'], 'en-GB'],
  [[' DE '], 'de'],
  [['zh-hant-tw'], 'zh-Hant-TW'],
  [['fr, en;q=0.5'], 'fr'],
  [[undefined, '', '{{lang}}', 'english', 'en-', 'und', 'pt-BR'], 'pt-BR'],
  [['x'], null],
])('reads %j as %s', (values, language) => {
  expect(firstLanguage(values)).toBe(language);
});
