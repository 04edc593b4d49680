import { expect, test } from 'vitest';
import { readDays } from '../../src/eval/days.ts';
import { shippedWeights } from '../../src/learned/weights.ts';
import { shippedPath } from '../../src/runtime/package.ts';
import { createJudge } from '../../src/stories/judge.ts';
import { readTrainingDays, reportOf } from '../../src/train/periods.ts';
import { trainWeights } from '../../src/train/train.ts';
import { temporaryFolder } from '../support/folder.ts';

const fiction = async (name) => (await readDays(shippedPath(`training/fiction/${name}.jsonl`))).map(reportOf);

test('training gives networks with the measures of the shipped ones, which tell news on days not trained on', async () => {
  const [unseen, ...periods] = await Promise.all(['british', 'world', 'american', 'specialist'].map(fiction));
  const real = periods.map((period) => period.slice(0, 200));
  const weights = trainWeights({ real, fiction: [] }, periods.flat(), () => {});

  // Code that has gained a measure which the shipped weights lack must be followed by training.
  for (const name of ['track', 'told', 'worth', 'result']) {
    const namesIn = (all) => all[name].measures.map((measure) => measure.name).sort();
    expect(namesIn(weights)).toEqual(namesIn(shippedWeights()));
  }
  const judge = createJudge(weights);
  const meanNewsChance = (isNews) => {
    const reports = unseen.filter(({ label }) => (label.kind === 'news') === isNews);
    return reports.reduce((sum, report) => sum + judge(report).kind.news, 0) / reports.length;
  };
  expect(meanNewsChance(true)).toBeGreaterThan(meanNewsChance(false) + 0.1);
});

test.each([
  ['an item that the archive lacks', 'zz\tnews', /may\.tsv:2: the archive has no item zz/],
  ['an unknown kind', 'a\tgossip', /may\.tsv:2: expected an id, kind/],
])('a label on %s is an error with its line', async (_, row, error) => {
  const folder = temporaryFolder({ 'labels/may.tsv': `id\tkind\n${row}\n`, 'fiction/none.txt': '' });
  await expect(readTrainingDays(folder, [{ id: 'a', item: {}, label: {} }])).rejects.toThrow(error);
});
