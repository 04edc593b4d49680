import { expect, test } from 'vitest';
import { intervalOf, pairedDifference } from '../../src/eval/intervals.ts';
import { detection, share } from '../../src/eval/measures.ts';
import { seededRandom } from '../../src/runtime/random.ts';

const times = (count, value) => Array.from({ length: count }, () => value);
const pairs = ({ same = 0, fixed = 0, broken = 0 }) => [
  ...times(same, [share(true), share(true)]),
  ...times(fixed, [share(false), share(true)]),
  ...times(broken, [share(true), share(false)]),
];

test.each([
  [10, 10, 0.7225, 1],
  [0, 20, 0, 0.1611],
  [81, 263, 0.2553, 0.3662],
])('%i right of %i has Wilson’s interval', (right, all, low, high) => {
  const ratios = [...times(right, share(true)), ...times(all - right, share(false)), share(true, false)];
  expect(intervalOf('recall', ratios)).toEqual([expect.closeTo(low, 3), expect.closeTo(high, 3)]);
});

test('the interval of F1 holds the true value about 95 times in 100', () => {
  const random = seededRandom(5);
  const truth = (2 * 0.5 * 0.8) / (0.5 + 0.5 * 0.8 + 0.5 * 0.1);
  const held = times(1000).filter(() => {
    const ratios = times(60).map(() => {
      const isWanted = random() < 0.5;
      return detection(isWanted, random() < (isWanted ? 0.8 : 0.1)).f1;
    });
    const [low, high] = intervalOf('f1', ratios);
    return low <= truth && truth <= high;
  });
  expect(held.length).toBeGreaterThan(925);
  expect(held.length).toBeLessThan(975);
});

test.each([
  ['no change', { same: 50 }, 0, true],
  ['five cases fixed', { same: 45, fixed: 5 }, 0.1, true],
  ['as many fixed as broken', { same: 30, fixed: 10, broken: 10 }, 0, true],
  ['a few more fixed than broken', { same: 30, fixed: 12, broken: 8 }, 0.08, true],
  ['ten cases fixed', { same: 40, fixed: 10 }, 0.2, false],
  ['ten cases broken', { same: 40, broken: 10 }, -0.2, false],
])('%s', (_name, counts, difference, isWithinNoise) => {
  expect(pairedDifference(pairs(counts))).toMatchObject({ difference: expect.closeTo(difference), isWithinNoise });
});

test('the bootstrap is repeatable, and near the normal interval on many cases', () => {
  const cases = pairs({ same: 140, fixed: 40, broken: 20 });
  const { interval } = pairedDifference(cases);
  const reach = 1.96 * Math.sqrt((0.3 - 0.1 ** 2) / 200);
  expect(Math.abs(interval[0] - (0.1 - reach))).toBeLessThan(0.012);
  expect(Math.abs(interval[1] - (0.1 + reach))).toBeLessThan(0.012);
  expect(pairedDifference(cases).interval).toEqual(interval);
});

test('a figure that no case counts towards has no interval and no difference', () => {
  expect(intervalOf('precision', [share(true, false)])).toBeNull();
  expect(pairedDifference([[share(true), share(true, false)]])).toBeUndefined();
});
