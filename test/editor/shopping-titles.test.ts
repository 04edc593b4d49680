import { expect, test } from 'vitest';
import { loadFilters } from '../../src/collect/filters.ts';

const filters = await loadFilters({
  blockedDomains: [],
  paywalledDomains: [],
  promotionalPatterns: [],
  replaceLists: [],
});

test.each([
  ['Orbix laptop sale at Stayfinder from $700, earbuds, more', 'promotional'],
  ['The best kettles for a small kitchen, from £40', 'promotional'],
  ['Quay sale price falls from $700 million', undefined],
  ['Pay deal lifts wages from £12, union says', undefined],
  ['Best Foods shares slide from $40 to $31', undefined],
])('a price in "%s" makes it %s', (title, kind) => {
  expect(filters.itemRejection({ url: 'https://courier.example/a', outlet: 'courier.example', title })?.kind).toBe(
    kind,
  );
});
