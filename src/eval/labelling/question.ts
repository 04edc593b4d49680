import { digest } from '../../llm/model.ts';
import type { SuiteName } from '../trial.ts';

/** A past decision that could become a case. */
export interface Question {
  suite: SuiteName;
  /** Made from what was decided on, so that the same decision in another cycle is not asked about again. */
  id: string;
  /** Put off until the question's turn, since it may need the network. */
  prepare(): Promise<Card | { unavailable: string }>;
}

/** What the operator sees, and may answer. Neither its words nor its order may show what the bot decided. */
export interface Card {
  lines: string[];
  answers: { key: string; meaning: string; rows: object[] }[];
}

export function questionId(suite: SuiteName, ...subject: unknown[]): string {
  return `${suite}-${digest(...subject).slice(0, 12)}`;
}

/** For the entries of a list. 0 is kept for none of them, and s and q for skip and quit. */
export const LIST_KEYS = '123456789abcdefghijklmnoprtuvwxyz';
