import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadFilters } from '../../src/collect/filters.ts';
import { temporaryFolder } from '../support/folder.ts';

const load = (options) =>
  loadFilters({ blockedDomains: [], paywalledDomains: [], promotionalPatterns: [], replaceLists: [], ...options });
const item = (title, outlet = 'courier.example') => ({ title, url: 'https://courier.example/a', outlet });
const shipped = await load();

test.each([
  'Sponsored: a better mattress',
  'The best laptops of 2026',
  'Best early Black Friday TV deals',
  'Save $50 on these headphones',
  'This kettle is 40% off right now',
  'Acme promo codes for March',
  'You WON’T believe this otter',
  '7 things you should never microwave',
])('rejects "%s"', (title) => expect(shipped.itemRejection(item(title))?.kind).toBe('promotional'));

test.each([
  'EU and US reach trade deal',
  'Police review finds failures',
  'State-sponsored hackers hit ministry',
  'Shares close 20% off their peak',
  'Black Friday sales fall for a second year',
  'Ad agency fined over data sale',
  'Best picture nominees for 2026 announced',
  'Deal: union and port end strike',
])('passes "%s"', (title) => expect(shipped.itemRejection(item(title))).toBeUndefined());

test('judges the link, its subdomains and the outlet behind a redirector', () => {
  expect(shipped.domainRejection('https://markets.ft.com/a')?.kind).toBe('paywalled');
  expect(shipped.domainRejection('https://draft.com/ft.com')).toBeUndefined();
  expect(shipped.itemRejection(item('Bridge opens', 'theonion.com'))?.kind).toBe('blocked');
});

test('extends one list from a file and replaces another', async () => {
  const path = join(temporaryFolder({ mine: '# mine\r\nhttps://www.Courier.example/\r\n' }), 'mine');
  const filters = await load({ blockedDomains: [path], replaceLists: ['paywalled'] });
  const kinds = ['courier.example', 'theonion.com', 'ft.com'].map(
    (host) => filters.domainRejection(`https://${host}/`)?.kind,
  );
  expect(kinds).toEqual(['blocked', 'blocked', undefined]);
});

test.each([
  ['c++ (beta)', 'New C++ (Beta) course', true],
  ['a.b', 'axb', false],
  ['ad', 'Trade talks', false],
  ['広告', 'これは広告です', true],
  ['/^live\\b/', 'LIVE: the vote', true],
])('matches the pattern %s against "%s": %s', async (pattern, title, isRejected) => {
  const filters = await load({ promotionalPatterns: [pattern] });
  expect(filters.itemRejection(item(title)) !== undefined).toBe(isRejected);
});

test.each([
  ['promotionalPatterns', 'fine\n/(open/'],
  ['blockedDomains', 'fine.example\nbad.example/sport'],
])('names the file and line of a bad entry in %s', async (list, content) => {
  const path = join(temporaryFolder({ mine: content }), 'mine');
  await expect(load({ [list]: [path] })).rejects.toThrow(`${path}, line 2:`);
});
