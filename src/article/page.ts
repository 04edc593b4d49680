export type Access = 'free' | 'metered' | 'paywalled' | 'blocked' | 'unreadable';

export interface Article {
  url: string;
  canonicalUrl: string | null;
  title: string;
  text: string;
  description: string;
  image: string | null;
  language: string | null;
  siteName: string | null;
  publishedAt: number | null;
  access: Access;
  signal: string | null;
  needsBrowser: boolean;
}

export interface Page {
  url: string;
  html: string;
  status?: number;
  headers?: Record<string, string>;
}

export async function readPage(page: Page): Promise<Article> {
  const [{ JSDOM, VirtualConsole }, { Readability }] = await Promise.all([
    import('jsdom'),
    import('@mozilla/readability'),
  ]);
  const { window } = new JSDOM(page.html, { virtualConsole: new VirtualConsole() });
  const image = window.document.querySelector('meta[property="og:image"]')?.getAttribute('content') ?? null;
  const read = new Readability(window.document).parse();
  window.close();
  const text = read?.textContent?.trim() ?? '';
  return {
    url: page.url,
    canonicalUrl: null,
    title: read?.title ?? '',
    text,
    description: read?.excerpt ?? '',
    image,
    language: read?.lang ?? null,
    siteName: read?.siteName ?? null,
    publishedAt: null,
    access: text ? 'free' : 'unreadable',
    signal: text ? null : 'no article text',
    needsBrowser: !text,
  };
}
