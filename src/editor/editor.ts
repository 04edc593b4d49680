export const TONES = ['negative', 'neutral', 'positive'] as const;
export type Tone = (typeof TONES)[number];

/** A story as an editor sees it when choosing. */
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
  ageHours: number;
  feedTopic: string | null;
}

export interface EarlierPost {
  id: string;
  title: string;
  lead: string;
  ageHours: number;
}

export interface Selection {
  /** Shuffled, so that their order says nothing. */
  candidates: Candidate[];
  /** Newest first. */
  recent: EarlierPost[];
  /** Topics that are below their target share, the furthest below first. */
  wantedTopics: string[];
}

export interface Choice {
  id: string;
  topic: string;
  tone: Tone;
  /** News so big that it goes out whatever the mix of topics, outlets and tones. */
  major: boolean;
  reason: string;
}

export interface Comparison {
  article: { title: string; lead: string };
  /** Most similar first. */
  earlier: EarlierPost[];
  /** The local check's best guess, which stands when no model can answer. */
  likelyRepeat: boolean;
}

export type Relation =
  { kind: 'different'; reason: string } | { kind: 'same' | 'update'; postId: string; reason: string };

export interface Assignment {
  article: { title: string; text: string; description: string; publisher: string; language: string | null };
  /** The language to write in, as a BCP 47 tag. */
  language: string;
  topic: string;
  /** The earlier post that this one updates. */
  follows: EarlierPost | null;
}

export interface Copy {
  summary: string;
  /** Without the `#`. */
  tag: string;
  /** The language that the summary is really in: only a model can translate. */
  language: string;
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
