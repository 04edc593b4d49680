import type { Tone } from '../../editor/editor.ts';

/** Shares are measured over this many of the latest posts. */
export const MIX_WINDOW_POSTS = 100;

export interface MixRules {
  /** Percent of posts. Topics that are not named share what is left. */
  topicShares: Record<string, number>;
  /** Percent of posts; 100 is off. */
  maxOutletShare: number;
  /** Negative stories in a row; 0 is off. */
  maxGrimStreak: number;
  /** Followers' feedback; 1 is neutral. */
  topicWeights: Record<string, number>;
}

/** Lists of these run newest first. */
export interface RecentPost {
  topic: string | null;
  tone: Tone | null;
  outlet: string | null;
  ageHours: number;
}

export interface MixChoice {
  topic: string;
  tone: Tone;
  major: boolean;
  /** Where it can be read. */
  outlets: string[];
}
