import { clip } from '../text/length.ts';
import type { Term } from './vocabulary.ts';

export interface NewsText {
  title: string;
  lead: string;
}

/** How much of an article stands for it in comparisons, and is kept with its post. */
const LEAD_CHARACTERS = 500;

export function leadOf(text: string): string {
  return clip(text.replace(/\s+/g, ' ').trim(), LEAD_CHARACTERS);
}

/** Distinct terms and their weights, side by side: a Map for each of 50,000 texts takes three times the memory. */
export interface Vector {
  terms: Term[];
  weights: number[];
}

/** From this similarity on, two texts are one text: a wire story at two outlets, or an item and its post. */
export const COPY_SIMILARITY = 0.8;

/** The cosine of two unit vectors: 0 with no term in common, 1 for the same terms in the same proportions. */
export function similarity(one: Vector, other: Vector): number {
  let sum = 0;
  one.terms.forEach((term, at) => {
    term.slot = at;
  });
  other.terms.forEach((term, at) => {
    if (term.slot >= one.terms.length || one.terms[term.slot] !== term) return;
    sum += (one.weights[term.slot] ?? 0) * (other.weights[at] ?? 0);
  });
  return sum;
}

/** Builds up a vector. Finish one before starting or comparing another, since they share each term's slot. */
export function addWeight({ terms, weights }: Vector, term: Term, weight: number): void {
  if (term.slot < terms.length && terms[term.slot] === term) {
    weights[term.slot] = (weights[term.slot] ?? 0) + weight;
  } else {
    term.slot = terms.push(term) - 1;
    weights.push(weight);
  }
}

/** The weighted mean of several vectors, at unit length. */
export function blend(parts: { vector: Vector; weight: number }[]): Vector {
  const sum: Vector = { terms: [], weights: [] };
  for (const { vector, weight } of parts) {
    vector.terms.forEach((term, at) => {
      addWeight(sum, term, weight * (vector.weights[at] ?? 0));
    });
  }
  normalise(sum);
  return sum;
}

/** Scales a vector to unit length, in place. */
export function normalise({ weights }: Vector): void {
  const length = Math.sqrt(weights.reduce((sum, weight) => sum + weight * weight, 0));
  weights.forEach((weight, at) => {
    weights[at] = weight / length;
  });
}
