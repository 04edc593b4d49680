import { expect, onTestFinished, test } from 'vitest';
import { checkArticles } from '../../src/cli/doctor-articles.ts';
import { fileChecks } from '../../src/cli/doctor-checks.ts';
import { loadFilters } from '../../src/collect/filters.ts';
import { loadConfiguration } from '../../src/config/load.ts';
import { temporaryFolder } from '../support/folder.ts';
import { TREATY } from '../support/news.ts';
import { articlePage, startNewsSite } from '../support/news-site.ts';
import { answer, redirect, site, testClient } from '../support/web.ts';

/** A feed's items on a site, the newest first. */
const feedOf = ({ url }, ...paths) => paths.map((path, age) => ({ url: url + path, publishedAt: 100 - age }));

async function check(feeds, sites, blockedDomains = []) {
  const filters = await loadFilters({
    blockedDomains,
    paywalledDomains: [],
    promotionalPatterns: [],
    replaceLists: [],
  });
  return checkArticles(feeds, {
    settings: {},
    filters,
    http: testClient({ allowHosts: sites.map(({ host }) => host) }),
  });
}

test('reads one article of an outlet however many feeds it has, and names an outlet that refuses', async () => {
  const open = await site({ '/a': articlePage(TREATY) });
  const patchy = await site({ '/b': articlePage(TREATY) });
  const closed = await site({ '*': answer(403) });
  const feeds = [
    feedOf(open, '/a', '/b'),
    feedOf(open, '/c'),
    feedOf(patchy, '/a', '/b'),
    feedOf(closed, '/a', '/b', '/c'),
  ];

  const { status, detail } = await check(feeds, [open, patchy, closed]);

  expect([status, ...detail.split('\n')]).toEqual([
    'warning',
    '2 of 3 outlets gave an article',
    expect.stringMatching(`^${closed.host}: blocked: HTTP 403`),
  ]);
  expect([open.paths(), closed.paths()]).toEqual([
    ['/robots.txt', '/a'],
    ['/robots.txt', '/a', '/b'],
  ]);
});

test('asks nothing of an outlet that the filters refuse', async () => {
  const unwanted = await site();
  expect([await check([feedOf(unwanted, '/a')], [unwanted], [unwanted.host]), unwanted.paths()]).toEqual([
    undefined,
    [],
  ]);
});

test('follows a private feed that has moved to its articles, and reports the move without the key', async () => {
  const news = await startNewsSite({ articles: [TREATY] });
  onTestFinished(news.close);
  news.routes['/old.xml'] = redirect('/feed.xml?key=k7Qp2Zx9Lm4Rt8Vw', 301);
  const env = {
    SKYDESK_FEEDS: `${news.url}/old.xml?key=k7Qp2Zx9Lm4Rt8Vw`,
    SKYDESK_ALLOW_HOSTS: news.host,
    SKYDESK_CONTACT: 'desk@herald.example',
    SKYDESK_STATE_DIR: temporaryFolder(),
  };
  const findings = {};
  for await (const [finding] of fileChecks(
    await loadConfiguration({ assignments: [], env, folder: temporaryFolder() }),
  )) {
    if (finding) findings[finding.check] = finding;
    if (findings.articles) break;
  }
  expect(findings).toMatchObject({
    feeds: { status: 'warning', detail: expect.stringMatching(/has moved for good to .*feed\.xml/) },
    articles: { status: 'ok', detail: '1 of 1 outlet gave an article' },
  });
  expect(findings.feeds.detail).not.toContain('k7Qp2Zx9Lm4Rt8Vw');
  expect(news.requests.at(-1).headers['user-agent']).toContain('+desk@herald.example');
});
