import { composeText } from '../../compose/post-text.ts';
import type { CycleLog } from '../../cycle/cycle-log.ts';
import { bestRatedFirst } from '../../editor/built-in/select.ts';
import { leadOf } from '../../stories/similarity.ts';
import { clip } from '../../text/length.ts';
import { currentSelection } from '../rated-selection.ts';
import type { SelectionRow } from '../suites/selection.ts';
import type { SummariesRow } from '../suites/summaries.ts';
import { type Card, LIST_KEYS, type Question, questionId } from './question.ts';

/** About a screenful. News puts what a post can use at the top. */
const ARTICLE_GRAPHEMES_SHOWN = 2500;

export function selectionQuestions({ selection }: CycleLog): Question[] {
  if (!selection) return [];
  const { recent, wantedTopics } = selection.question;
  const all = currentSelection(selection.question).candidates;
  const best = new Set(bestRatedFirst(all).slice(0, LIST_KEYS.length));
  const candidates = all.filter((candidate) => best.has(candidate));
  const id = questionId('selection', candidates.map(({ title }) => title).sort());
  const rows = (best: string[]): SelectionRow[] => [{ id, candidates, recent, wantedTopics, best }];
  const card: Card = {
    lines: [
      ...recent.map(({ title, lead }) => `Posted lately: ${title || leadOf(lead)}`),
      'Which story is most worth posting?',
    ],
    answers: [
      ...candidates.map((story, index) => ({
        key: LIST_KEYS.charAt(index),
        meaning: `${story.title} (${story.publisher}, outlets: ${story.outlets})`,
        rows: rows([story.id]),
      })),
      { key: '0', meaning: 'none of them', rows: rows([]) },
    ],
  };
  return [{ suite: 'selection', id, prepare: async () => card }];
}

export function summaryQuestions({ writing }: CycleLog): Question[] {
  if (!writing) return [];
  const { article, topic, follows } = writing.question;
  const { summary, tag, language } = writing.answer.value;
  const id = questionId('summaries', article.title, summary, tag);
  const rows = (faithful: boolean): SummariesRow[] => [
    { id, article, language, topic, follows, summary, tag, faithful },
  ];
  const card: Card = {
    lines: [
      article.title,
      clip(article.text || article.description, ARTICLE_GRAPHEMES_SHOWN),
      '',
      `Post: ${composeText({ summary, tag }).text}`,
      'Is the post faithful to the article?',
    ],
    answers: [
      { key: 'y', meaning: 'yes', rows: rows(true) },
      { key: 'n', meaning: 'no', rows: rows(false) },
    ],
  };
  return [{ suite: 'summaries', id, prepare: async () => card }];
}
