import { expect, test } from 'vitest';
import { predict } from '../../src/learned/network.ts';
import { seededRandom } from '../../src/runtime/random.ts';
import { fitNetwork } from '../../src/train/fit.ts';

const RECIPE = { hiddenUnits: 8, passes: 20, step: 0.05, wordStep: 0.05, leastExamples: 5, wordDropout: 0 };

function examples(count, seed) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => {
    const [x, y] = [random(), random()];
    const words = random() < 0.2 ? ['flag'] : [];
    return { measures: { x, y }, words, outcome: words[0] ? 'flagged' : x > 0.5 === y > 0.5 ? 'alike' : 'unlike' };
  });
}

const train = (recipe = RECIPE) => fitNetwork(['alike', 'unlike', 'flagged'], examples(600, 1), recipe);

function accuracy(network) {
  const unseen = examples(300, 2);
  return unseen.filter((example) => predict(network, example)[example.outcome] > 0.5).length / unseen.length;
}

test('learns from words, and with a hidden layer from measures that matter only together', () => {
  expect(accuracy(train())).toBeGreaterThan(0.9);
  expect(accuracy(train({ ...RECIPE, hiddenUnits: 0 }))).toBeLessThan(0.75);
});

test('gives the same network every time', () => {
  expect(train()).toEqual(train());
});

test('holds a measure within the range that it was trained on, and names one that is missing', () => {
  const network = train();
  const at = (measures) => predict(network, { measures, words: [] });
  expect(at({ x: 1e9, y: 0.2 })).toEqual(at({ x: 2, y: 0.2 }));
  expect(() => at({ x: 1 })).toThrow('a measure named y');
});
