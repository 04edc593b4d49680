import type { RepeatVerdict } from '../stories/repeats.ts';
import type { NewsText } from '../stories/similarity.ts';
import { clip } from '../text/length.ts';
import type { Comparison, EarlierPost, Edited, Editor, Relation } from './editor.ts';

/** How much of an article stands for it in the repeat check, and is kept with its post. */
const LEAD_CHARACTERS = 500;

export function leadOf(text: string): string {
  return clip(text.replace(/\s+/g, ' ').trim(), LEAD_CHARACTERS);
}

interface RepeatDecision {
  relation: Relation;
  /** Present when tier 1 was unsure. */
  tier2?: { question: Comparison; answer: Edited<Relation> };
}

/** Tier 1's verdict stands when it is sure. Otherwise the editor compares the article with the most similar posts. */
export async function decideRepeat(
  article: NewsText,
  tier1: RepeatVerdict<EarlierPost>,
  editor: Editor,
): Promise<RepeatDecision> {
  const { verdict, shortlist: earlier, likelyRepeat } = tier1;
  const [closest] = earlier;
  if (verdict === 'new' || !closest)
    return { relation: { kind: 'different', reason: 'It is unlike every earlier post.' } };
  if (verdict === 'duplicate') return { relation: { kind: 'same', postId: closest.id, reason: 'The texts match.' } };
  const question = { article: { title: article.title, lead: leadOf(article.lead) }, earlier, likelyRepeat };
  const answer = await editor.compare(question);
  return { relation: answer.value, tier2: { question, answer } };
}
