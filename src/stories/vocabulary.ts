import { type Shape, shapeOf, shippedStems, splitWords, stemOf } from './words.ts';

/** One stem and what the corpus knows of it. There is one object for each stem, so terms compare by identity. */
export interface Term {
  readonly id: number;
  readonly stem: string;
  /** On the shipped list of words that all news has. */
  readonly common: boolean;
  /** How many of the corpus's texts have it. */
  texts: number;
  /** How often they write it in lower case, as they would not a name. */
  lowerCaseUses: number;
  /** Its place in the vector last worked on, which spares a hash lookup. Stale unless the term is found there. */
  slot: number;
}

export interface Word {
  term: Term;
  shape: Shape;
}

/** Returns a function from text to its telling words, which stems each spelling only once. */
export function createVocabulary(): (text: string) => Word[] {
  const common = shippedStems('common-words.txt');
  const terms = new Map<string, Term>();
  const spellings = new Map<string, Word | null>();

  function learn(spelling: string): Word | null {
    const stem = stemOf(spelling);
    let word: Word | null = null;
    if (stem) {
      const term = terms.get(stem) ?? {
        id: terms.size,
        stem,
        common: common.has(stem),
        texts: 0,
        lowerCaseUses: 0,
        slot: 0,
      };
      terms.set(stem, term);
      word = { term, shape: shapeOf(spelling) };
    }
    spellings.set(spelling, word);
    return word;
  }

  return (text) => {
    const words: Word[] = [];
    for (const spelling of splitWords(text)) {
      const known = spellings.get(spelling);
      const word = known === undefined ? learn(spelling) : known;
      if (word) words.push(word);
    }
    return words;
  };
}
