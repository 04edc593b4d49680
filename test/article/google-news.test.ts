import { expect, onTestFinished, test } from 'vitest';
import { createGoogleVisitor } from '../../src/article/google-news.ts';
import { createCookieJar } from '../../src/net/cookies.ts';
import { googleNewsId } from '../../src/net/google-news-id.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { startGoogleNews } from '../support/google-news.ts';
import { testClient } from '../support/web.ts';

async function visiting(mode) {
  const google = await startGoogleNews(mode);
  onTestFinished(() => google.close());
  const http = testClient({ allowHosts: ['127.0.0.1'] });
  const visitor = createGoogleVisitor(silentLog);
  return {
    asked: (path) => google.requests.filter(({ url }) => url.startsWith(path)).length,
    visit(target) {
      const link = new URL(google.linkTo(target));
      return visitor(link, googleNewsId(link), { http, cookies: createCookieJar() });
    },
  };
}

test.each(['consent-on-feed-links', 'consent-bounce'])(
  'with %s links are decoded from the article page, and the form is met only once',
  async (mode) => {
    const { visit, asked } = await visiting(mode);
    for (const url of ['https://herald.example/flood', 'https://herald.example/rates']) {
      expect(await visit(url)).toEqual({ kind: 'moved', url, by: 'batchexecute' });
    }
    expect(asked('/rss/')).toBe(1);
  },
);

test.each(['consent', 'consent-in-place'])('with %s on the article page too, Google is given up on', async (mode) => {
  const { visit, asked } = await visiting(mode);
  for (const url of ['https://herald.example/flood', 'https://herald.example/rates']) {
    expect(await visit(url)).toEqual({ kind: 'unresolved', reason: expect.stringContaining('consent page') });
  }
  expect([asked('/rss/'), asked('/articles/'), asked('/_/')]).toEqual([1, 1, 0]);
});
