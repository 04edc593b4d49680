import type { NewsText, Vector } from './similarity.ts';

export interface Corpus {
  vectorOf(text: NewsText): Vector;
}

export function createCorpus(texts: NewsText[]): Corpus {
  const counts = new Map<string, number>();
  for (const text of texts) for (const word of wordsOf(text)) counts.set(word, (counts.get(word) ?? 0) + 1);
  return {
    vectorOf(text) {
      const weights = [...wordsOf(text)].map(
        (word) => [word, Math.log((texts.length + 20) / ((counts.get(word) ?? 0) + 1))] as const,
      );
      const length = Math.hypot(...weights.map(([, weight]) => weight));
      return new Map(weights.map(([word, weight]) => [word, weight / length]));
    },
  };
}

function wordsOf(text: NewsText): Set<string> {
  return new Set(`${text.title} ${text.lead}`.toLowerCase().match(/[\p{L}\p{N}]{4,}/gu));
}
