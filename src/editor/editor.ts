import type { Settings } from '../config/schema.ts';
import type { OtherKind } from '../learned/weights.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import type { PastPost } from '../stories/news.ts';
import type { Relation, Comparison as ToldComparison } from '../stories/told.ts';

export const TONES = ['negative', 'neutral', 'positive'] as const;
export type Tone = (typeof TONES)[number];

/** What the learned weights make of a candidate. A model is not shown it, but the best rated are kept when room is short. */
export interface Rating {
  /** Higher is better. */
  score: number;
  /** The chance that it is news which followers must not miss. */
  mustChance: number;
  /** Why the built-in editor would not post it: it is not news, not clearly on the beat, a repeat, or too slight. */
  objection: OtherKind | 'off-beat' | 'told' | 'below-bar' | null;
}

/** A development as an editor sees it when choosing, in the words of its best report. */
export interface Candidate {
  /** Short and meaningless, such as `s7`. Editors never see links. */
  id: string;
  title: string;
  summary: string;
  publisher: string;
  /** How many independent outlets report it. */
  outlets: number;
  /** How many Bluesky accounts have shared it lately. */
  shares: number;
  /** The age of this report. */
  ageHours: number;
  /** The age of the development's first report. */
  brokeHoursAgo: number;
  feedTopic: string | null;
  /** The post that it may repeat or, for an update, the latest post on its story. */
  follows: EarlierPost | null;
  rating: Rating;
}

export interface EarlierPost {
  id: string;
  title: string;
  lead: string;
  ageHours: number;
}

/** An editor is shown the post's own words, since those are what followers know. Only an import has none. */
export function asEarlierPost(post: PastPost & { summary: string }, now: number): EarlierPost {
  const { id, title, summary, lead, createdAt } = post;
  return { id, title, lead: summary || lead, ageHours: hoursBetween(createdAt, now) };
}

/** To one decimal place. */
export function hoursBetween(then: number, now: number): number {
  return Math.max(0, Math.round((10 * (now - then)) / HOUR_MS) / 10);
}

export type Beat = Pick<Settings, 'beat' | 'keywords' | 'exclude'>;

export interface Selection {
  /** Shuffled, so that their order says nothing. */
  candidates: Candidate[];
  /** The last day's posts, newest first. */
  recent: EarlierPost[];
  /** Topics that are below their target share, the furthest below first. */
  wantedTopics: string[];
  /** About how many posts a day the operator's selectivity comes to, with these feeds. Null for no limit. */
  postsPerDay: number | null;
  /** What the account is about and leaves out, where the operator has said. */
  beat?: Beat;
}

export interface Choice {
  id: string;
  topic: string;
  tone: Tone;
  /** News so big that it goes out whatever the mix of topics, outlets and tones. */
  major: boolean;
  reason: string;
}

export type Comparison = ToldComparison<EarlierPost>;

export interface Assignment {
  article: { title: string; text: string; description: string; publisher: string; language: string | null };
  /** The language to write in, as a BCP 47 tag. */
  language: string;
  topic: string;
  /** The earlier post that this one updates. */
  follows: EarlierPost | null;
  /** The most tags that the editor may add. One when absent. */
  maxTags?: number;
  /** Graphemes for the summary and the editor's tags, each with its space and `#`. A whole post's when absent. */
  room?: number;
  /** The tags that the operator puts on every post, which the editor does not repeat. */
  fixedTags?: string[];
}

export interface Copy {
  summary: string;
  /** The best tag, without the `#`. Empty for none. */
  tag: string;
  /** Any further tags, best first. */
  moreTags?: string[];
  /** The summary's language. It may not be the one asked for, since only a model can translate. */
  language: string;
}

/** All the editor's tags, best first. */
export function tagsOf({ tag, moreTags = [] }: Pick<Copy, 'tag' | 'moreTags'>): string[] {
  return [tag, ...moreTags].filter((each) => each !== '');
}

export interface Edited<T> {
  value: T;
  /** A model's name, or `built-in`. */
  by: string;
  /** What went wrong on the way, such as a model that failed or a draft that was sent back. */
  notes: string[];
}

export interface Editor {
  /** The stories worth posting, best first. None may be. */
  select(selection: Selection): Promise<Edited<Choice[]>>;
  compare(comparison: Comparison): Promise<Edited<Relation>>;
  write(assignment: Assignment): Promise<Edited<Copy>>;
}

export const BUILT_IN = 'built-in';

/** No model answered, and the operator would rather have no post than one from the built-in editor. */
export class NoEditorError extends Error {
  override name = 'NoEditorError';
}
