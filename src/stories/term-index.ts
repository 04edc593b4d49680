import type { Vector } from './similarity.ts';
import type { Term } from './vocabulary.ts';

interface Found<T> {
  item: T;
  score: number;
}

export interface TermIndex<T> {
  add(item: T, vector: Vector): void;
  /** The items that share most weight with the vector, best first, and that weight: their similarity, within reach. */
  nearest(vector: Vector, count: number): Found<T>[];
}

/** An inverted index. A search looks at the last `reach` items of each term, which bounds its time. */
export function createTermIndex<T>(reach: number): TermIndex<T> {
  const items: T[] = [];
  /** Each item's running score during a search, and 0 between searches. */
  const scores: number[] = [];
  /** For each term, an item's place and then its weight, in one array so that a search reads adjacent memory. */
  const postings = new Map<Term, number[]>();

  function addScores(posting: number[], weight: number, touched: number[]): void {
    for (let at = Math.max(0, posting.length - 2 * reach); at < posting.length; at += 2) {
      const place = posting[at] ?? 0;
      const score = scores[place] ?? 0;
      if (score === 0) touched.push(place);
      scores[place] = score + weight * (posting[at + 1] ?? 0);
    }
  }

  function takeBest(touched: number[], count: number): Found<T>[] {
    const best: Found<T>[] = [];
    let toBeat = 0;
    for (const place of touched) {
      const score = scores[place] ?? 0;
      scores[place] = 0;
      const item = score > toBeat ? items[place] : undefined;
      if (item === undefined) continue;
      best.splice(best.findLastIndex((other) => other.score >= score) + 1, 0, { item, score });
      if (best.length > count) best.pop();
      if (best.length === count) toBeat = best.at(-1)?.score ?? 0;
    }
    return best;
  }

  return {
    add(item, { terms, weights }) {
      const place = items.push(item) - 1;
      scores.push(0);
      terms.forEach((term, at) => {
        const posting = postings.get(term);
        if (posting) posting.push(place, weights[at] ?? 0);
        else postings.set(term, [place, weights[at] ?? 0]);
      });
    },

    nearest({ terms, weights }, count) {
      const touched: number[] = [];
      terms.forEach((term, at) => {
        const posting = postings.get(term);
        if (posting) addScores(posting, weights[at] ?? 0, touched);
      });
      return takeBest(touched, count);
    },
  };
}
