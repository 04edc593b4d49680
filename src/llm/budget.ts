import { localTime } from '../runtime/clock.ts';
import { spendSince } from '../store/spend.ts';
import type { ChainOptions } from './options.ts';
import { priceOf } from './prices.ts';

/** Why today's budget allows no call to this model, if so. The call that crosses the dollar limit is the last. */
export async function budgetRefusal(model: string, options: ChainOptions): Promise<string | undefined> {
  const { budget, store, prices, clock } = options;
  const { day } = localTime(clock(), budget.timeZone);
  const today = (await spendSince(store, day)).find((spend) => spend.day === day) ?? { calls: 0, costUsd: 0 };
  const { usableShare = 1 } = budget;
  const spent = usableShare < 1 ? `${Math.round(100 * usableShare)}% spent, and the rest is kept for posting` : 'spent';
  if (today.calls >= budget.dailyCalls * usableShare)
    return `the daily budget of ${budget.dailyCalls} model calls is ${spent}`;

  const { input, output } = priceOf(prices, model, clock());
  const isFree = input === 0 && output === 0;
  return !isFree && today.costUsd >= budget.dailyUsd * usableShare
    ? `the daily budget of $${budget.dailyUsd} is ${spent}`
    : undefined;
}
