import {
  activationsOf,
  addScaled,
  type Network,
  type Signs,
  scaledMeasures,
  softmax,
  totalsOf,
} from '../learned/network.ts';
import { type Random, seededRandom, shuffled } from '../runtime/random.ts';

export interface Example<Outcome extends string> extends Signs {
  outcome: Outcome;
}

export interface Recipe {
  hiddenUnits: number;
  passes: number;
  /** The size of the first step, for measures and for words. Steps shrink evenly to nothing. */
  step: number;
  wordStep: number;
  /** A word in fewer examples than this gets no weights. */
  leastExamples: number;
  /** The share of its words that an example loses at each step, so that no one word is leant on. */
  wordDropout: number;
}

/** A measure's range leaves out this share of the examples at each end. */
const OUTLIER_SHARE = 0.001;
/** Each step pulls the hidden layer's weights this share of a step towards zero. */
const WEIGHT_DECAY = 2e-4;
const SEED = 1;

/** Stochastic gradient descent on the log loss. The same examples and recipe always give the same network. */
export function fitNetwork<Outcome extends string>(
  outcomes: readonly Outcome[],
  examples: Example<Outcome>[],
  recipe: Recipe,
): Network<Outcome> {
  const random = seededRandom(SEED);
  const network = untrained(outcomes, examples, recipe, random);
  const prepared = examples.map((example) => ({
    inputs: scaledMeasures(network, example),
    words: example.words.filter((word) => network.words.has(word)),
    answer: outcomes.indexOf(example.outcome),
  }));

  let stepsLeft = recipe.passes * examples.length;
  for (let pass = 0; pass < recipe.passes; pass++) {
    for (const { inputs, words: allWords, answer } of shuffled(prepared, random)) {
      const pace = stepsLeft-- / (recipe.passes * examples.length);
      const words = allWords.filter(() => random() >= recipe.wordDropout);
      const activations = activationsOf(network, inputs);
      const chances = softmax(totalsOf(network, inputs, activations, words));
      const errors = chances.map((chance, at) => Number(at === answer) - chance);
      correctLayers(network, inputs, activations, errors, pace * recipe.step);
      for (const word of words) addScaled(network.words.get(word) ?? [], errors, pace * recipe.wordStep);
    }
  }
  // In use, every word is present.
  for (const weights of network.words.values()) addScaled(weights, weights, -recipe.wordDropout);
  return network;
}

function correctLayers(network: Network, inputs: number[], activations: number[], errors: number[], step: number) {
  addScaled(network.bias, errors, step);
  network.measures.forEach(({ weights }, at) => {
    addScaled(weights, errors, step * (inputs[at] ?? 0));
  });
  network.hidden.forEach((unit, at) => {
    const activation = activations[at] ?? 0;
    if (activation === 0) return;
    const error = unit.weights.reduce((sum, weight, outcome) => sum + weight * (errors[outcome] ?? 0), 0);
    for (const weights of [unit.weights, unit.inputs]) addScaled(weights, weights, -step * WEIGHT_DECAY);
    addScaled(unit.weights, errors, step * activation);
    addScaled(unit.inputs, inputs, step * error);
    unit.bias += step * error;
  });
}

function untrained<Outcome extends string>(
  outcomes: readonly Outcome[],
  examples: Signs[],
  { hiddenUnits, leastExamples }: Recipe,
  random: Random,
): Network<Outcome> {
  const zeros = () => outcomes.map(() => 0);
  const noise = (length: number) => Array.from({ length }, () => (2 * random() - 1) / Math.sqrt(length));
  const measures = Object.keys(examples[0]?.measures ?? {}).map((name) => {
    const values = Float64Array.from(examples, (example) => example.measures[name] ?? 0).sort();
    const outliers = Math.floor(values.length * OUTLIER_SHARE);
    return { name, least: values[outliers] ?? 0, most: values.at(-1 - outliers) ?? 0, weights: zeros() };
  });
  const counts = new Map<string, number>();
  for (const { words } of examples) for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return {
    outcomes: [...outcomes],
    bias: zeros(),
    measures,
    hidden: Array.from({ length: hiddenUnits }, () => ({
      bias: 0.1,
      inputs: noise(measures.length),
      weights: noise(outcomes.length),
    })),
    words: new Map([...counts].filter(([, count]) => count >= leastExamples).map(([word]) => [word, zeros()])),
  };
}
