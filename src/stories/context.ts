import { remembering } from '../runtime/remembering.ts';
import type { Corpus, Reading } from './corpus.ts';
import { blend, COPY_SIMILARITY, type Vector } from './similarity.ts';
import { createTermIndex, type TermIndex } from './term-index.ts';

const NEIGHBOURS = 6;
/** Copies teach nothing new and are passed over, so more texts are looked at than are used. */
const NEIGHBOURS_SEARCHED = 30;
const TEXTS_SEARCHED_PER_TERM = 500;
/** A neighbour counts in full when it is as similar as the nearest one, taken to lie within these similarities. */
const FULL_WEIGHT_SIMILARITY = { least: 0.16, most: 0.5 };
/** Without word statistics a weak likeness may be chance, so the least is higher by up to this much. */
const SMALL_CORPUS_CAUTION = 0.06;
/** Weight falls with this power of the shortfall: a neighbour at 85% of the nearest one's similarity counts half. */
const FALLOFF = 4;

/**
 * Returns a function that blends a text with its nearest neighbours in the corpus, which are mostly other reports of
 * its story. Two reports with few words in common then meet through a third that has the words of both.
 */
export function createContext(corpus: Corpus): (reading: Reading) => Vector {
  const least = FULL_WEIGHT_SIMILARITY.least + SMALL_CORPUS_CAUTION * (1 - corpus.trust);
  let index: TermIndex<Vector> | undefined;

  function inContext({ vector }: Reading): Vector {
    index ??= indexOf(corpus);
    const neighbours = index
      .nearest(vector, NEIGHBOURS_SEARCHED)
      .filter(({ score }) => score < COPY_SIMILARITY)
      .slice(0, NEIGHBOURS);
    const full = Math.min(FULL_WEIGHT_SIMILARITY.most, Math.max(least, neighbours[0]?.score ?? 0));
    return blend([
      { vector, weight: 1 },
      ...neighbours.map(({ item, score }) => ({ vector: item, weight: Math.min(1, score / full) ** FALLOFF })),
    ]);
  }

  return remembering(inContext);
}

function indexOf(corpus: Corpus): TermIndex<Vector> {
  const index = createTermIndex<Vector>(TEXTS_SEARCHED_PER_TERM);
  for (const { vector } of corpus.readings) index.add(vector, vector);
  return index;
}
