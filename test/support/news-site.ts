import { createHash } from 'node:crypto';
import { escapeUTF8 as escaped } from 'entities';
import { listen } from './listen.ts';

/**
 * An outlet on loopback: `/feed.xml` (with an ETag) and a page at `/<slug>` for each of `articles`, which a test may
 * change. An article has `slug`, `title` and `paragraphs`, and may have `at` (ms, or null for no date), `link`, `image`,
 * `feedImage`, `category`, `free: false`, `unlisted`, `head` (more markup for the page's head) and `html`.
 * `routes` maps a path to `(request, response)`, and comes first.
 */
export async function startNewsSite({ name = 'Harbour Post', articles = [], routes = {}, host = undefined } = {}) {
  const openedAt = Date.now();
  const site = { articles: [...articles], routes: { ...routes } };
  const server = await listen((request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const article = site.articles.find(({ slug }) => pathname === `/${slug}`);
    if (site.routes[pathname]) return site.routes[pathname](request, response);
    if (article)
      return response
        .writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
        .end(article.html ?? articlePage(article, name));
    if (pathname !== '/feed.xml') return response.writeHead(404).end();
    const body = feed(name, site.articles, server.url, openedAt - 600_000);
    const etag = `"${createHash('sha1').update(body).digest('hex')}"`;
    if (request.headers['if-none-match'] === etag) return response.writeHead(304).end();
    response.writeHead(200, { 'content-type': 'application/rss+xml', etag }).end(body);
  }, host);
  return Object.assign(site, {
    url: server.url,
    host: new URL(server.url).host,
    feedUrl: `${server.url}/feed.xml`,
    requests: server.requests,
    hits: (path) => server.requests.filter(({ url }) => url.split('?')[0] === path).length,
    close: server.close,
  });
}

function feed(name, articles, base, usualDate) {
  const items = articles
    .filter(({ unlisted }) => !unlisted)
    .map(
      ({ slug, title, paragraphs, at = usualDate, link = `${base}/${slug}`, feedImage, category }) => `<item>
        <title>${escaped(title)}</title><link>${escaped(link)}</link><description>${escaped(escaped(paragraphs[0]))}</description>
        ${at === null ? '' : `<pubDate>${new Date(at).toUTCString()}</pubDate>`}
        ${category ? `<category>${escaped(category)}</category>` : ''}
        ${feedImage ? `<media:content medium="image" url="${escaped(feedImage)}"/>` : ''}</item>`,
    );
  return `<?xml version="1.0" encoding="UTF-8"?><rss version="2.0" xmlns:media="http://search.yahoo.com/mrss/">
    <channel><title>${escaped(name)}</title><link>${base}</link>${items.join('')}</channel></rss>`;
}

export function articlePage({ title, paragraphs, image, free = true, head = '' }, name = 'Harbour Post') {
  return `<!doctype html><html lang="en"><head><title>${escaped(title)} | ${escaped(name)}</title>
    <meta property="og:title" content="${escaped(title)}"><meta property="og:site_name" content="${escaped(name)}">
    ${image ? `<meta property="og:image" content="${escaped(image)}">` : ''}
    <script type="application/ld+json">{"@type": "NewsArticle", "isAccessibleForFree": ${free}}</script>${head}</head>
    <body><nav><a href="/">Home</a></nav><article><h1>${escaped(title)}</h1>
    ${paragraphs.map((text) => `<p>${escaped(text)}</p>`).join('')}</article><footer>Subscribe</footer></body></html>`;
}
