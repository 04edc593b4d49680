import type { SuiteName } from '../trial.ts';
import type { CaseFolder } from './case-folder.ts';
import type { Card, Question } from './question.ts';

export const SKIP_KEY = 's';
export const QUIT_KEY = 'q';

export interface Operator {
  /** Shows a card, and gives the first key pressed that answers it, skips it or quits. */
  ask(suite: SuiteName, card: Card): Promise<string>;
  tell(message: string): void;
}

export interface Labelled {
  added: number;
  skipped: number;
  /** Whether no question was left. */
  isFinished: boolean;
}

/** Each answer is on disk before the next question is asked. */
export async function labelQuestions(
  questions: AsyncIterable<Question>,
  suites: readonly SuiteName[],
  folder: CaseFolder,
  operator: Operator,
): Promise<Labelled> {
  const counts = { added: 0, skipped: 0 };
  const unavailable = new Set<string>();
  for await (const question of questions) {
    if (!suites.includes(question.suite) || folder.hasAsked(question) || unavailable.has(question.id)) continue;
    const card = await question.prepare();
    if ('unavailable' in card) {
      unavailable.add(question.id);
      operator.tell(`Left for another time: ${card.unavailable}`);
      continue;
    }
    const key = await operator.ask(question.suite, card);
    if (key === QUIT_KEY) return { ...counts, isFinished: false };
    const answer = card.answers.find((each) => each.key === key);
    await (answer ? folder.add(question, answer.rows) : folder.skip(question));
    counts[answer ? 'added' : 'skipped'] += 1;
  }
  return { ...counts, isFinished: true };
}
