import { pathToFileURL } from 'node:url';
import { decodeText } from '../text/decode.ts';
import { readFileBytes } from '../text/file.ts';
import { MAX_PAGE_BYTES } from './limits.ts';
import { type Article, readPage } from './page.ts';

/** Reads a saved page. Its address is the one that it declares, if any; nothing is fetched. */
export async function readArticleFile(path: string): Promise<Article> {
  const html = decodeText(await readFileBytes(path, MAX_PAGE_BYTES), { markup: 'html' });
  const article = await readPage({ url: pathToFileURL(path).href, html });
  return { ...article, url: article.canonicalUrl ?? article.url };
}
