import type { Word } from './vocabulary.ts';

export interface Sentences {
  title: Word[];
  lead: Word[][];
}

/** A sentence is known by its first words, so that one cut short at the end of a lead is still recognised. */
const IDENTIFYING_WORDS = 4;
const SEVERAL_HEADLINES = -1;

/**
 * Boilerplate is a sentence that has no telling word of its own headline and also stands under another headline.
 * Returns a function that gives a lead's other sentences.
 */
export function learnBoilerplate(texts: Iterable<Sentences>): (text: Sentences) => Word[][] {
  const headlineOver = new Map<number, number>();
  for (const text of texts) {
    const headline = fingerprint(text.title, text.title.length);
    for (const sentence of text.lead) {
      if (sentence.length < 2 || (sentence === text.lead[0] && isOnTopic(sentence, text))) continue;
      const key = fingerprint(sentence, IDENTIFYING_WORDS);
      headlineOver.set(key, (headlineOver.get(key) ?? headline) === headline ? headline : SEVERAL_HEADLINES);
    }
  }

  return (text) => {
    const headline = fingerprint(text.title, text.title.length);
    return text.lead.filter(
      (sentence) =>
        (headlineOver.get(fingerprint(sentence, IDENTIFYING_WORDS)) ?? headline) === headline ||
        isOnTopic(sentence, text),
    );
  };
}

function isOnTopic(sentence: Word[], { title, lead }: Sentences): boolean {
  if (title.length === 0) return sentence === lead[0];
  return sentence.some((word) => !word.term.common && title.some(({ term }) => term === word.term));
}

/** FNV-1a over the first terms, cut to 30 bits so that V8 keeps it unboxed. */
function fingerprint(words: Word[], count: number): number {
  let hash = 0x811c9dc5;
  for (const { term } of words.slice(0, count)) hash = Math.imul(hash ^ term.id, 0x01000193);
  return hash & 0x3fffffff;
}
