import { withoutQuotations } from '../reading/quotations.ts';
import { findPhrases } from '../reading/word-lists.ts';

export interface Headline {
  isNews: boolean;
  /** Forms that report less than a news story does, as a reason would name them. */
  weaknesses: string[];
  reportsDevelopment: boolean;
  hasWideImpact: boolean;
  /** Multiplies a story's weight; 1 for a headline that shows nothing either way. */
  quality: number;
}

/** Keys of data/editor/headlines.txt, with what each leaves of a story's weight. */
const WEAK_FORMS = [
  { key: 'opinion', name: 'opinion', factor: 0.3 },
  { key: 'listicle', name: 'a list or advice', factor: 0.3 },
  { key: 'review', name: 'a review', factor: 0.3 },
  { key: 'gossip', name: 'gossip or a quarrel', factor: 0.35 },
  { key: 'soft', name: 'soft or routine news', factor: 0.4 },
  { key: 'question', name: 'a question', factor: 0.4 },
  { key: 'live', name: 'live coverage or a round-up', factor: 0.4 },
  { key: 'explainer', name: 'an explainer', factor: 0.45 },
  { key: 'speculation', name: 'speculation', factor: 0.45 },
];
const DEVELOPMENT_FACTOR = 1.3;
const IMPACT_FACTOR = 1.3;
const FRESHNESS_HALF_LIFE_HOURS = 18;
/** A hundred shares weigh as much as doubling the outlets: they show interest, not that a story is true. */
const WEIGHT_PER_TENFOLD_SHARES = 0.5;

export function judgeHeadline(title: string): Headline {
  const found = new Set(findPhrases('headlines', title).keys());
  if (/[?？؟]/.test(title)) found.add('question');
  const forms = WEAK_FORMS.filter(({ key }) => found.has(key));
  // A quoted title, such as 'How to Fly', says nothing about the piece.
  const isNews = /\p{L}/u.test(title) && !findPhrases('headlines', withoutQuotations(title)).has('not-news');
  const reportsDevelopment = forms.length === 0 && found.has('development');
  const hasWideImpact = found.has('impact');
  const strength = (reportsDevelopment ? DEVELOPMENT_FACTOR : 1) * (hasWideImpact ? IMPACT_FACTOR : 1);
  const quality = isNews ? forms.reduce((product, { factor }) => product * factor, strength) : 0;
  return { isNews, weaknesses: forms.map(({ name }) => name), reportsDevelopment, hasWideImpact, quality };
}

/** A story's weight from what is known without reading it. Zero for what is plainly not news. */
export function newsworthiness(story: { title: string; outlets: number; ageHours: number; shares: number }): number {
  const reach = 1 + Math.log2(Math.max(story.outlets, 1)) + WEIGHT_PER_TENFOLD_SHARES * Math.log10(1 + story.shares);
  const freshness = 0.5 ** (Math.max(story.ageHours, 0) / FRESHNESS_HALF_LIFE_HOURS);
  return reach * freshness * judgeHeadline(story.title).quality;
}
