import { expect, test } from 'vitest';
import { addSpend, spendSince } from '../../src/store/spend.ts';
import { temporaryStore } from '../support/store.ts';

test("sums each day's calls, for one bot, from a day on", async () => {
  const store = await temporaryStore();
  const call = { calls: 1, inputTokens: 100, outputTokens: 10, costUsd: 0.25 };
  for (const day of ['2026-03-03', '2026-03-01', '2026-03-02', '2026-03-02']) await addSpend(store, { day, ...call });
  await addSpend({ ...store, bot: 'other' }, { day: '2026-03-02', ...call });
  expect(await spendSince(store, '2026-03-02')).toEqual([
    { day: '2026-03-02', calls: 2, inputTokens: 200, outputTokens: 20, costUsd: 0.5 },
    { day: '2026-03-03', ...call },
  ]);
});
