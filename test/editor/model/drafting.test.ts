import { expect, test } from 'vitest';
import { draftCopy } from '../../../src/editor/model/drafting.ts';
import { assignment, editorBench } from '../../support/editing.ts';

const summary = 'South Korea said on Monday that its neighbour had closed a border bridge.';

async function tagAfter(write, title) {
  const { settings } = await editorBench({ answer: { write } });
  const { value } = await draftCopy(assignment({ title, text: summary }), { ...settings, defaultTag: undefined });
  return value.tag;
}

test.each([
  ['NorthKorea', ''],
  ['ZorblaxCoin', 'SouthKorea'],
])('the refused tag %s gives way to "%s", and never to another country', async (tag, standIn) => {
  expect(await tagAfter({ summary, tag }, 'South Korea says bridge is closed')).toBe(standIn);
});

test("the headline keeps the model's tag when its drafts fail for another reason", async () => {
  const write = { summary: `${summary} It cost $9 million.`, tag: 'NorthKorea' };
  expect(await tagAfter(write, 'South Korea says North Korea closed bridge')).toBe('NorthKorea');
});
