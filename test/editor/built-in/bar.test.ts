import { expect, test } from 'vitest';
import { barOf } from '../../../src/editor/built-in/bar.ts';

function clearing(developments, selectivity) {
  const worths = Array.from({ length: developments }, (_, n) => 1 / (n + 1));
  return worths.filter((worth) => worth >= barOf(worths, selectivity)).length;
}

test.each([
  [0, 'normal', 0],
  [6, 'normal', 6],
  [20, 'normal', 12],
  [100, 'normal', 25],
  [5000, 'normal', 34],
  [5000, 'high', 14],
  [5000, 'low', 72],
  [5000, 'off', 5000],
])("of a day's %i developments, %s selectivity lets %i through", (developments, selectivity, expected) => {
  expect(clearing(developments, selectivity)).toBe(expected);
});
