import { pathToFileURL } from 'node:url';
import { messageOf } from '../runtime/errors.ts';
import { decodeText } from '../text/decode.ts';
import { readFileBytes } from '../text/file.ts';
import { type AccessVerdict, judgeAccess, notFree } from './access.ts';
import { readBody } from './extract/body.ts';
import { describesPicture } from './extract/captions.ts';
import { type Metadata, readMetadata } from './extract/metadata.ts';
import { paidSignal } from './extract/paid.ts';
import { parseTree } from './extract/tree.ts';
import { MAX_PAGE_BYTES, PageLimitError } from './limits.ts';

export interface Page {
  /** Where the page came from: a web address, or a file: URL for a saved page. */
  url: string;
  html: string;
  status?: number;
  headers?: Record<string, string>;
}

export interface Article extends Metadata, AccessVerdict {
  url: string;
  /** Plain paragraphs with an empty line between them. Behind a wall, as much as the page gives. */
  text: string;
  /** How the page says that an advertiser paid for the article. */
  paidSignal: string | null;
}

const NOTHING_READ = {
  canonicalUrl: null,
  title: '',
  headlines: [],
  entries: [],
  isLive: false,
  text: '',
  description: '',
  image: null,
  images: [],
  language: null,
  siteName: null,
  publishedAt: null,
  currentUntil: null,
  paidSignal: null,
};

/** Markup, or a type that says nothing either way. */
const PAGE_TYPE = /^\s*(?:$|text\/(?:html|plain)|application\/(?:xhtml|octet-stream))/i;

/** A page's article, and whether anyone may read it. Never throws: a page that defeats us is `unreadable`. */
export async function readPage({ url, html, status = 200, headers: sent = {} }: Page): Promise<Article> {
  const headers = Object.fromEntries(Object.entries(sent).map(([name, value]) => [name.toLowerCase(), value]));
  const unreadable = (signal: string) => ({ url, ...NOTHING_READ, ...notFree('unreadable', signal) });
  const type = headers['content-type'] ?? '';
  if (html.startsWith('%PDF-')) return unreadable('the link is to a PDF, not a web page');
  if (status === 200 && !PAGE_TYPE.test(type)) return unreadable(`the link is to ${type}, not a web page`);

  try {
    const { root, tags } = parseTree(html);
    const { metadata, linkedData, headlinePath } = readMetadata({ root, tags }, { url, headers });
    const headlines = metadata.headlines.map(({ text }) => text);
    const body = await readBody(root, headlines, headlinePath);
    const verdict = judgeAccess({ url, status, headers, html, root, tags, linkedData, title: metadata.title, body });
    return {
      url,
      ...metadata,
      description: describesPicture(metadata.description, tags, body) ? '' : metadata.description,
      text: body.join('\n\n'),
      paidSignal: paidSignal({ url, tags, linkedData, headlinePath, body }),
      ...verdict,
    };
  } catch (error) {
    return unreadable(
      error instanceof PageLimitError ? error.message : `the page could not be read: ${messageOf(error)}`,
    );
  }
}

/** Reads a saved page. Its address is the one that it declares, if any; nothing is fetched. */
export async function readArticleFile(path: string): Promise<Article> {
  const html = decodeText(await readFileBytes(path, MAX_PAGE_BYTES), { markup: 'html' });
  const article = await readPage({ url: pathToFileURL(path).href, html });
  return { ...article, url: article.canonicalUrl ?? article.url };
}
