import { expect, test } from 'vitest';
import { modelBench } from '../../support/models.ts';
import { ranking, scored, selectionCase } from '../workshop.ts';

test('a wrong pick costs precision and recall, and silence only recall', async () => {
  const select = ({ prompt }) => (prompt.includes('quiet') ? ranking(prompt) : ranking(prompt, 'Parliament', 'Dam'));
  const { options } = await modelBench({ answer: { select } });
  const rows = [
    selectionCase('right', ['law']),
    selectionCase('wrong', ['dam']),
    selectionCase('quiet-1', ['dam']),
    selectionCase('quiet-2', []),
  ];

  const { stage, cases } = await scored('selection', rows, options);

  expect(stage('model')).toEqual({
    cases: 4,
    calls: 4,
    precision: 1 / 2,
    recall: 1 / 3,
    f1: 0.4,
    bestInFirstTwo: 2 / 3,
    rightlySilent: 1,
  });
  expect(stage('rules')).toMatchObject({ calls: 0, recall: 2 / 3 });
  expect(cases.map(({ isRight }) => isRight)).toEqual([true, false, false, true]);
});

test('the model sees recent posts, and not the file’s own ids', async () => {
  const { options, gemini } = await modelBench();
  const candidates = [{ id: 'pick-me', title: 'Dam bursts' }];
  const recent = ['Ferry strike ends', { title: 'Treaty signed', ageHours: 5 }];

  const { cases } = await scored('selection', [{ id: 1, candidates, recent, best: ['pick-me'] }], options);

  expect(cases).toMatchObject([{ ranking: ['pick-me'], isRight: true }]);
  expect(gemini.calls[0].prompt).toMatch(/Ferry strike ends\n.*Treaty signed/);
  expect(gemini.calls[0].prompt).not.toContain('pick-me');
});
