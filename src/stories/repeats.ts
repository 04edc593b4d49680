import type { Corpus } from './corpus.ts';
import { type NewsText, similarity } from './similarity.ts';

export interface RepeatVerdict<P> {
  verdict: 'duplicate' | 'unsure' | 'new';
  likelyRepeat: boolean;
  score: number;
  shortlist: P[];
}

export function createRepeatCheck<P extends NewsText & { id: string }>(
  history: P[],
  corpus: Corpus,
): (candidate: NewsText, otherReports?: NewsText[]) => RepeatVerdict<P> {
  const posts = history.map((post) => ({ post, vector: corpus.vectorOf(post) }));
  return (candidate) => {
    const own = corpus.vectorOf(candidate);
    const ranked = posts
      .map(({ post, vector }) => ({ post, score: similarity(own, vector) }))
      .sort((one, other) => other.score - one.score);
    const score = ranked[0]?.score ?? 0;
    const verdict = score >= 0.5 ? 'duplicate' : score >= 0.12 ? 'unsure' : 'new';
    return { verdict, likelyRepeat: score >= 0.22, score, shortlist: ranked.slice(0, 15).map(({ post }) => post) };
  };
}
