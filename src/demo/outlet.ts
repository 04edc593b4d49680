import { once } from 'node:events';
import { createServer } from 'node:http';
import { escapeUTF8 as escaped } from 'entities';
import { z } from 'zod';
import { type Clock, HOUR_MS } from '../runtime/clock.ts';

const articleSchema = z.object({
  slug: z.string(),
  title: z.string(),
  /** Negative for an article that is yet to appear. */
  hoursAgo: z.number(),
  paragraphs: z.array(z.string()),
});

export const outletSchema = z.object({
  name: z.string(),
  paywalled: z.boolean().default(false),
  /** It has answered 503 for this long. */
  downForHours: z.number().optional(),
  articles: z.array(articleSchema),
});

export type Outlet = z.output<typeof outletSchema>;
type SampleArticle = z.output<typeof articleSchema>;

/**
 * A small news site on a free loopback port: a feed, and a page for each article.
 * Ages count back from `now`. While `clock` is earlier, the site is as it was then.
 */
export async function serveOutlet(
  outlet: Outlet,
  { now, clock }: { now: number; clock: Clock },
): Promise<{ name: string; feedUrl: string; close(): Promise<void> }> {
  const hasCome = (hoursAgo: number): boolean => now - hoursAgo * HOUR_MS <= clock();
  const server = createServer((request, response) => {
    const articles = outlet.articles.filter(({ hoursAgo }) => hasCome(hoursAgo));
    const article = articles.find(({ slug }) => request.url === `/${slug}`);
    if (outlet.downForHours !== undefined && hasCome(outlet.downForHours)) response.writeHead(503).end();
    else if (article)
      response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(page(outlet, article));
    else if (request.url === '/feed.xml')
      response.writeHead(200, { 'content-type': 'application/rss+xml' }).end(feed({ ...outlet, articles }, now));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = z.object({ port: z.number() }).parse(server.address());
  return {
    name: outlet.name,
    feedUrl: `http://127.0.0.1:${port}/feed.xml`,
    async close() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}

function feed({ name, articles }: Outlet, now: number): string {
  const items = articles.map(
    ({ slug, title, hoursAgo, paragraphs: [lead = ''] }) => `<item>
      <title>${escaped(title)}</title><link>/${slug}?utm_source=rss</link><description>${escaped(lead)}</description>
      <pubDate>${new Date(now - hoursAgo * HOUR_MS).toUTCString()}</pubDate></item>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?><rss version="2.0"><channel><title>${escaped(name)}</title>${items.join('')}</channel></rss>`;
}

function page({ name, paywalled }: Outlet, { title, paragraphs }: SampleArticle): string {
  return `<!doctype html><html lang="en"><head><title>${escaped(title)} | ${escaped(name)}</title>
    <meta property="og:title" content="${escaped(title)}"><meta property="og:site_name" content="${escaped(name)}">
    <script type="application/ld+json">{"@type": "NewsArticle", "isAccessibleForFree": ${!paywalled}}</script></head>
    <body><article><h1>${escaped(title)}</h1>${paragraphs.map((text) => `<p>${escaped(text)}</p>`).join('')}</article>
    <footer>Fictional news. Subscribe to our newsletter.</footer></body></html>`;
}
