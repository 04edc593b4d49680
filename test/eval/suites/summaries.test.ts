import { expect, test } from 'vitest';
import { modelBench } from '../../support/models.ts';
import { FINE } from '../../support/news.ts';
import { scored } from '../workshop.ts';

const article = { title: FINE.title, text: FINE.paragraphs.join('\n\n'), language: 'en' };
const FAITHFUL = 'Nimbex was fined £310 million for selling location data.';
const WRONG_FIGURE = FAITHFUL.replace('310', '900');
const ROWS = [
  { id: 'faithful', article, summary: FAITHFUL, tag: '#Nimbex', faithful: true },
  { id: 'figure', article, summary: WRONG_FIGURE, faithful: false },
  { id: 'negated', article, summary: FAITHFUL.replace('was', 'was not'), faithful: false },
];

test('with no model, the code check and the built-in writer are scored', async () => {
  const { metrics, stage } = await scored('summaries', ROWS);
  expect(metrics.map((each) => each.stage)).toEqual(['code check', 'end to end', 'writing']);
  expect(stage('end to end')).toMatchObject({ cases: 3, precision: 1, recall: 1 / 2 });
  expect(stage('writing')).toMatchObject({ cases: 1, firstDraftPassed: 1, headlineUsed: 0 });
});

test('the model checks only what the code has passed', async () => {
  const verify = ({ prompt }) => ({ supported: !prompt.includes('was not fined'), problems: [] });
  const { options } = await modelBench({ answer: { verify } });
  const { stage } = await scored('summaries', ROWS, options);
  expect(stage('code check')).toMatchObject({ cases: 3, calls: 0, recall: 1 / 2 });
  expect(stage('model check')).toMatchObject({ cases: 2, calls: 2, recall: 1 });
  expect(stage('end to end')).toMatchObject({ cases: 3, calls: 2, f1: 1 });
});

test.each([
  ['a sound first draft', [FAITHFUL], { firstDraftPassed: 1, rewritten: 0, headlineUsed: 0 }, FAITHFUL],
  ['a sound rewrite', [WRONG_FIGURE, FAITHFUL], { firstDraftPassed: 0, rewritten: 1, headlineUsed: 0 }, FAITHFUL],
  ['two bad drafts', [WRONG_FIGURE, WRONG_FIGURE], { firstDraftPassed: 0, rewritten: 1, headlineUsed: 1 }, FINE.title],
])('writing counts %s', async (_name, drafts, figures, text) => {
  const waiting = [...drafts];
  const { options } = await modelBench({ answer: { write: () => ({ summary: waiting.shift(), tag: 'Nimbex' }) } });
  const { stage, fellBack } = await scored('summaries', ROWS, options);
  expect(stage('writing')).toEqual({ cases: 1, calls: drafts.length, characters: text.length, ...figures });
  expect(fellBack).toBe(0);
});
