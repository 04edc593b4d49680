import { expect, test } from 'vitest';
import { simulateYear, unboundedGrowth } from './simulated-year.ts';

test('40 cycles spread over a year keep every post and let nothing else grow', async () => {
  const quarters = await simulateYear({ cycles: 40, pictures: false });
  expect(quarters.map(({ rows }) => rows.posts)).toEqual([10, 20, 30, 40]);
  expect(unboundedGrowth(quarters)).toEqual([]);
});

test('a table or a file that keeps growing is named', () => {
  const quarters = [1, 2, 3, 4].map((n) => ({ rows: { posts: 10 * n, runs: 10 * n, items: 90 }, bytes: 100_000 * n }));
  expect(unboundedGrowth(quarters)).toEqual(['runs', 'the file']);
});
