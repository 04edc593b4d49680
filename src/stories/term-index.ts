import type { Vector } from './similarity.ts';
import type { Term } from './vocabulary.ts';

export interface TermIndex<T> {
  add(item: T, vector: Vector): void;
  /** The items that share most weight with the vector, best first, and that weight: their similarity, within reach. */
  nearest(vector: Vector, count: number): { item: T; score: number }[];
}

interface Entry<T> {
  item: T;
  score: number;
}

interface Posting<T> {
  entries: Entry<T>[];
  weights: number[];
}

/** An inverted index. A search looks at the last `reach` items of each term, which bounds its time. */
export function createTermIndex<T>(reach: number): TermIndex<T> {
  const postings = new Map<Term, Posting<T>>();

  function addScores({ entries, weights }: Posting<T>, weight: number, touched: Entry<T>[]): void {
    for (let at = Math.max(0, entries.length - reach); at < entries.length; at++) {
      const entry = entries[at];
      if (!entry) continue;
      if (entry.score === 0) touched.push(entry);
      entry.score += weight * (weights[at] ?? 0);
    }
  }

  return {
    add(item, vector) {
      const entry = { item, score: 0 };
      vector.terms.forEach((term, at) => {
        const weight = vector.weights[at] ?? 0;
        const posting = postings.get(term);
        if (posting) {
          posting.entries.push(entry);
          posting.weights.push(weight);
        } else {
          postings.set(term, { entries: [entry], weights: [weight] });
        }
      });
    },

    nearest(vector, count) {
      const touched: Entry<T>[] = [];
      vector.terms.forEach((term, at) => {
        const posting = postings.get(term);
        if (posting) addScores(posting, vector.weights[at] ?? 0, touched);
      });
      return takeBest(touched, count);
    },
  };
}

/** Also clears the running scores for the next search. */
function takeBest<T>(touched: Entry<T>[], count: number): Entry<T>[] {
  const best: Entry<T>[] = [];
  let toBeat = 0;
  for (const entry of touched) {
    const { item, score } = entry;
    entry.score = 0;
    if (score <= toBeat) continue;
    best.splice(best.findLastIndex((other) => other.score >= score) + 1, 0, { item, score });
    if (best.length > count) best.pop();
    toBeat = best[count - 1]?.score ?? 0;
  }
  return best;
}
