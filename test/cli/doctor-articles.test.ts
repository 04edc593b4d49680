import { expect, test } from 'vitest';
import { checkArticles } from '../../src/cli/doctor-articles.ts';
import { loadFilters } from '../../src/collect/filters.ts';
import { TREATY } from '../support/news.ts';
import { articlePage } from '../support/news-site.ts';
import { answer, site, testClient } from '../support/web.ts';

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
