import { expect, test } from 'vitest';
import { MODELS, modelBench } from '../support/models.ts';
import { scored, selectionCase } from './workshop.ts';

const cases = (count) => Array.from({ length: count }, (_, index) => selectionCase(index));
const [FIRST, SECOND] = MODELS;

test('a per-minute quota is waited out, so that one model answers every case', async () => {
  const { options, gemini, sleeps } = await modelBench();
  gemini.script('ok', 'minute-quota');
  const { answeredBy, fellBack } = await scored('selection', cases(3), options);
  expect({ answeredBy, fellBack }).toEqual({ answeredBy: { [FIRST]: 3 }, fellBack: 0 });
  expect(sleeps).toHaveLength(1);
});

test('a case that no model answers is kept out of the model’s score, and the next gets a fresh start', async () => {
  const { options, gemini } = await modelBench({ models: [FIRST] });
  gemini.script('drop');
  const card = await scored('selection', cases(3), options);
  expect(card.cases.map(({ fellBack }) => fellBack)).toEqual([expect.stringContaining(FIRST), undefined, undefined]);
  expect(card.stage('model')).toMatchObject({ cases: 2, calls: 3 });
  expect(card.stage('end to end').cases).toBe(3);
});

test('a model that is down is given up, and the one that stands in is named', async () => {
  const bench = await modelBench();
  bench.gemini.script({ fault: 'drop', model: FIRST, times: Infinity });
  const { answeredBy } = await scored('selection', cases(8), bench.options);
  expect(answeredBy).toEqual({ [SECOND]: 8 });
  expect(bench.asked().filter((model) => model === FIRST)).toHaveLength(5);
});

test('the daily budget is kept', async () => {
  const { options, gemini } = await modelBench({ budget: { dailyCalls: 2, dailyUsd: 1, timeZone: 'UTC' } });
  const card = await scored('selection', cases(5), options);
  expect(gemini.calls).toHaveLength(2);
  expect(card.fellBack).toBe(3);
  expect(card.cases.at(-1).fellBack).toContain('daily budget of 2 model calls');
});
