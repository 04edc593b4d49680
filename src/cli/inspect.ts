import { existsSync } from 'node:fs';
import { httpClientFor } from '../app/services.ts';
import { createArticleFetcher } from '../article/fetcher.ts';
import { type Article, readArticleFile } from '../article/page.ts';
import { type FeedItem, parseFeed } from '../collect/feed.ts';
import { MAX_FEED_BYTES } from '../collect/feed-document.ts';
import { pollSource } from '../collect/poll.ts';
import { feedAddress, readSourceList } from '../collect/source-list.ts';
import { webUrl } from '../net/canonical.ts';
import type { HttpClient } from '../net/client.ts';
import { messageOf } from '../runtime/errors.ts';
import { readFileBytes } from '../text/file.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { columns, paint } from './terminal.ts';

interface Inspection<T> {
  read(source: string): Promise<T>;
  describe(found: T): string;
  /** What the JSON holds beside the error, so that every line has the same shape. */
  empty: T;
}

/** One source that cannot be read does not keep the others from being shown. */
async function inspectEach<T extends object>(
  call: Invocation,
  sources: string[],
  inspection: Inspection<T>,
): Promise<number> {
  let exitCode = EXIT_DONE;
  for (const source of sources) {
    try {
      const found = await inspection.read(source);
      call.print({ source, ...found }, () => `${paint('bold', source)}\n${inspection.describe(found)}\n`);
    } catch (fault) {
      const error = messageOf(fault);
      call.print({ source, ...inspection.empty, error }, `${paint('bold', source)}\n${paint('red', error)}\n`);
      exitCode = EXIT_FAILED;
    }
  }
  return exitCode;
}

export function inspectSources(call: Invocation, files: string[]): Promise<number> {
  return inspectEach(call, files, {
    read: async (file) => ({ feeds: await readSourceList(file) }),
    describe: ({ feeds }) => columns(feeds.map(({ url, topic, title }) => [topic ?? '-', url, title ?? ''])),
    empty: { feeds: [] },
  });
}

export async function inspectFeeds(call: Invocation, sources: string[]): Promise<number> {
  const http = httpClientFor(await call.configure());
  return inspectEach(call, sources, {
    read: async (source) => ({ items: (await readFeed(source, http)).map(withReadableDate) }),
    describe: ({ items }) =>
      items
        .map(
          ({ title, url, publishedAt, publisher }) =>
            `${title}\n  ${paint('dim', `${publishedAt ?? 'no date'} · ${publisher} · ${url}`)}`,
        )
        .join('\n') || 'The feed has no items.',
    empty: { items: [] },
  }).finally(() => http.close());
}

function withReadableDate(item: FeedItem): Omit<FeedItem, 'publishedAt'> & { publishedAt: string | null } {
  return { ...item, publishedAt: item.publishedAt === null ? null : new Date(item.publishedAt).toISOString() };
}

async function readFeed(source: string, http: HttpClient): Promise<FeedItem[]> {
  const url = existsSync(source) ? undefined : feedAddress(source);
  if (!url) return parseFeed(await readFileBytes(source, MAX_FEED_BYTES), {});
  const poll = await pollSource({ url, title: null, topic: null }, {}, { http, clock: Date.now });
  if ('error' in poll) throw new Error(poll.error);
  return poll.status === 'read' ? poll.items : [];
}

type Shown = Pick<Article, 'title' | 'text' | 'image' | 'language' | 'access' | 'signal'> & { url: string | null };

export async function inspectArticles(call: Invocation, sources: string[]): Promise<number> {
  const { log, settings, ...configuration } = await call.configure();
  // A host that the operator has typed is not one found in a feed. Where it redirects to still is.
  const allowHosts = [...settings.allowHosts, ...sources.flatMap((source) => webUrl(source)?.host ?? [])];
  const http = httpClientFor({ ...configuration, settings: { ...settings, allowHosts } });
  const fetcher = createArticleFetcher({ http, log, chromiumPath: settings.chromiumPath });

  async function read(source: string): Promise<Article> {
    if (!webUrl(source)) return readArticleFile(source);
    const result = await fetcher.fetch(source);
    if (result.kind !== 'read') throw new Error(`${result.kind}: ${result.reason}`);
    return result.article;
  }

  try {
    return await inspectEach<Shown>(call, sources, {
      async read(source) {
        const { url, title, text, image, language, access, signal } = await read(source);
        return { url, title, text, image, language, access, signal };
      },
      describe: ({ url, title, text, image, language, access, signal }) => {
        const facts = { title, url, access: signal ? `${access} (${signal})` : access, language, image };
        return `${columns(Object.entries(facts).map(([name, value]) => [name, value || '-']))}\n\n${text}`;
      },
      empty: { url: null, title: '', text: '', image: null, language: null, access: 'unreadable', signal: null },
    });
  } finally {
    await fetcher.close();
    await http.close();
  }
}
