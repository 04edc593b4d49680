import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readArticleFile } from '../../src/article/page.ts';
import { temporaryFolder } from '../support/folder.ts';
import { articlePage } from '../support/served-pages.ts';

test.each(['utf8', 'utf16le'])('reads a page saved as %s, under the address that it declares', async (encoding) => {
  const html = articlePage('<link rel="canonical" href="https://herald.example/pier">');
  const folder = temporaryFolder({ 'page.html': Buffer.from(`\ufeff${html}`, encoding) });
  const article = await readArticleFile(join(folder, 'page.html'));
  expect(article).toMatchObject({ url: 'https://herald.example/pier', text: expect.stringContaining('Sélwyn') });
});

test('names a file that is missing', async () => {
  await expect(readArticleFile(join(temporaryFolder(), 'gone.html'))).rejects.toThrow('gone.html');
});
