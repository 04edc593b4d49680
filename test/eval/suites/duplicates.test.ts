import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { shippedPath } from '../../../src/runtime/package.ts';
import { modelBench } from '../../support/models.ts';
import { FINE, TREATY, VACCINE } from '../../support/news.ts';
import { scored } from '../workshop.ts';

const SHIPPED = readFileSync(shippedPath('data/eval/duplicates.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);

const row = (role, id, { title, paragraphs }, label = {}) => ({
  group: 0,
  role,
  id,
  title,
  lead: paragraphs[0],
  ...label,
});
const decisions = ({ cases }) => cases.map(({ id, verdict, blocked, shortlist }) => [id, verdict, blocked, shortlist]);

test('hits, misses and false alarms make the figures, and numbers stay numbers', async () => {
  const { stage, cases } = await scored('duplicates', [
    row('posted', 0, TREATY),
    row('candidate', 1, TREATY, { sameAs: 0, group: '0' }),
    row('candidate', 2, TREATY, { sameAs: null }),
    row('candidate', 3, VACCINE, { sameAs: '0' }),
    row('candidate', 4, FINE, { sameAs: 0 }),
    row('candidate', 5, FINE),
  ]);
  expect(stage('end to end')).toEqual({ cases: 5, calls: 0, precision: 1 / 2, recall: 1 / 3, f1: 0.4 });
  expect(cases[0]).toMatchObject({ id: 1, verdict: 'duplicate', blocked: true, shortlist: [0] });
  expect(cases.map(({ isRight }) => isRight)).toEqual([true, false, false, false, true]);
});

test('a candidate meets only the posted rows of its own group', async () => {
  const { cases } = await scored('duplicates', [
    row('posted', 'p', TREATY),
    row('candidate', 'a', TREATY, { group: 'other' }),
    row('candidate', 'b', TREATY, { group: 'other' }),
  ]);
  expect(cases).toMatchObject(Array(2).fill({ verdict: 'new', blocked: false, shortlist: [] }));
});

test('verdicts do not depend on labels', async () => {
  const unlabelled = SHIPPED.map(({ sameAs, update, ...rest }) => rest);
  expect(decisions(await scored('duplicates', unlabelled))).toEqual(decisions(await scored('duplicates', SHIPPED)));
});

test.each([
  ['update', 'an update', true, 1],
  ['same', 'an update', false, 1],
  ['different', 'an update', false, 0],
  ['update', 'a repeat', false, 0],
  ['same', 'a repeat', true, 1],
])('the model says %s of %s', async (verdict, label, isRight, recall) => {
  const [{ id }] = (await scored('duplicates', SHIPPED)).cases.filter(
    (one) => one.verdict === 'unsure' && one.expected.endsWith(` ${one.shortlist[0]}`),
  );
  const unsure = SHIPPED.find((one) => one.id === id);
  const rows = SHIPPED.filter(({ group }) => group === unsure.group).map((one) =>
    one === unsure ? { ...one, update: label === 'an update' } : { ...one, sameAs: null, update: false },
  );
  const { options, gemini } = await modelBench({ answer: { compare: { verdict, postId: 'p1', reason: '' } } });

  const { cases, stage } = await scored('duplicates', rows, options);

  expect(cases.find((one) => one.id === id)).toMatchObject({ isRight, blocked: verdict === 'same' });
  const asked = cases.filter((one) => one.verdict === 'unsure').length;
  expect(stage('tier 2')).toMatchObject({ recall, cases: asked, calls: asked });
  expect(stage('tier 1').calls).toBe(0);
  expect(gemini.calls).toHaveLength(asked);
});
