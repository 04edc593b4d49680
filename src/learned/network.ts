/** What a network is shown: numbers that are always there, and words that are listed only when present. */
export interface Signs {
  measures: Record<string, number>;
  words: string[];
}

/**
 * Logistic regression on words and measures, with one optional hidden layer over the measures.
 * Every list of weights has one number for each outcome, unless its comment says otherwise.
 */
export interface Network<Outcome extends string = string> {
  outcomes: Outcome[];
  bias: number[];
  /** A value is held within the range seen in training, which is then scaled to run from -1 to 1. */
  measures: { name: string; least: number; most: number; weights: number[] }[];
  /** `inputs` has one weight for each measure. */
  hidden: { bias: number; inputs: number[]; weights: number[] }[];
  words: Map<string, number[]>;
}

/** The probability of each outcome. They add up to 1. */
export type Chances<Outcome extends string> = Record<Outcome, number>;

export function predict<Outcome extends string>(network: Network<Outcome>, signs: Signs): Chances<Outcome> {
  const inputs = scaledMeasures(network, signs);
  const chances = softmax(totalsOf(network, inputs, activationsOf(network, inputs), signs.words));
  const named: Partial<Chances<Outcome>> = {};
  network.outcomes.forEach((outcome, at) => {
    named[outcome] = chances[at];
  });
  return named as Chances<Outcome>;
}

export function scaledMeasures({ measures }: Network, signs: Signs): number[] {
  return measures.map(({ name, least, most }) => {
    const value = signs.measures[name];
    if (value === undefined) throw new Error(`The weights expect a measure named ${name}. Train them again.`);
    return (2 * (Math.min(most, Math.max(least, value)) - least)) / (most - least || 1) - 1;
  });
}

export function activationsOf({ hidden }: Network, inputs: number[]): number[] {
  return hidden.map(({ bias, inputs: weights }) => {
    let total = bias;
    for (let at = 0; at < inputs.length; at++) total += (inputs[at] ?? 0) * (weights[at] ?? 0);
    return Math.max(0, total);
  });
}

/** The evidence for each outcome, as a logarithm. */
export function totalsOf(network: Network, inputs: number[], activations: number[], words: string[]): number[] {
  const totals = network.bias.slice();
  network.measures.forEach(({ weights }, at) => {
    addScaled(totals, weights, inputs[at] ?? 0);
  });
  network.hidden.forEach(({ weights }, at) => {
    addScaled(totals, weights, activations[at] ?? 0);
  });
  for (const word of words) {
    const weights = network.words.get(word);
    if (weights) addScaled(totals, weights, 1);
  }
  return totals;
}

export function addScaled(totals: number[], values: number[], factor: number): void {
  for (let at = 0; at < totals.length; at++) totals[at] = (totals[at] ?? 0) + factor * (values[at] ?? 0);
}

export function softmax(totals: number[]): number[] {
  const most = Math.max(...totals);
  const odds = totals.map((total) => Math.exp(total - most));
  const all = odds.reduce((sum, each) => sum + each, 0);
  return odds.map((each) => each / all);
}

export function logOdds(chance: number): number {
  return Math.log((chance + 1e-4) / (1 - chance + 1e-4));
}
