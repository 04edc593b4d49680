import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { evaluate } from '../../src/cli/eval.ts';
import { InputError } from '../../src/runtime/errors.ts';
import { jsonLines, ranking, selectionCase, workshop } from '../eval/workshop.ts';
import { skydesk } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { command } from '../support/in-process.ts';

/** A dozen cases whose best story is the law, and a model that picks it only when a prompt or its name says so. */
async function desk(env = {}) {
  const rows = Array.from({ length: 12 }, (_, index) => selectionCase(`case-${index}`, ['law']));
  const select = ({ prompt, model }) =>
    ranking(prompt, prompt.includes('Prefer laws') || model === 'gemini-3.8-flash' ? 'Parliament' : 'Dam');
  const files = {
    'cases/selection.jsonl': jsonLines(rows),
    'laws/select.md': 'Prefer laws. {{candidates}}',
    'brief/select.md': 'Choose. {{candidates}}',
  };
  const shop = await workshop({ model: { select }, files, env });
  const run = (options = {}) =>
    shop.call(evaluate, undefined, undefined, { model: true, cache: true, cases: shop.path('cases'), ...options });
  return { ...shop, run };
}

test('with no key, all four shipped sets are scored and no file is left behind', async () => {
  const cwd = temporaryFolder();
  const { code, lines } = await skydesk(['eval', '--json'], { cwd });
  expect(code).toBe(0);
  expect(lines.map(({ suite, editor, usage }) => [suite, editor, usage.calls])).toEqual(
    ['duplicates', 'selection', 'paywall', 'summaries'].map((suite) => [suite, 'built-in', 0]),
  );
  expect(lines[0].cases[0]).toMatchObject({ blocked: expect.any(Boolean), shortlist: expect.any(Array) });
  expect(readdirSync(cwd)).toEqual([]);
});

test('a bad row exits with 2 and names its line', async () => {
  const cwd = temporaryFolder({ 'mine.jsonl': '\n{}' });
  const { code, stderr } = await command(['eval', 'duplicates', 'mine.jsonl', '--no-model'], { cwd });
  expect(code).toBe(2);
  expect(stderr).toContain('mine.jsonl:2: group');
});

test('--no-model leaves a key unused, and says so', async () => {
  const { run, gemini, folder } = await desk();
  const { text } = await run({ model: false });
  expect(text).toContain('No model was used');
  expect(gemini.calls).toEqual([]);
  expect(readdirSync(folder)).not.toContain('state');
});

test('a second run is served from the cache, which is counted apart from what is spent', async () => {
  const { run, gemini, path } = await desk();
  const { json: first } = await run();
  const inputTokens = gemini.calls.reduce((sum, call) => sum + call.inputTokens, 0);
  expect(first.usage).toMatchObject({ calls: 12, inputTokens, cached: { calls: 0 } });
  expect(first.usage.costUsd).toBeGreaterThan(0);

  const { json: second } = await run();
  expect(second.usage).toMatchObject({ calls: 0, inputTokens: 0, costUsd: 0, cached: { calls: 12, inputTokens } });
  expect(second.cases).toEqual(first.cases);

  const cache = path('state/reply-cache');
  writeFileSync(join(cache, readdirSync(cache)[0]), '{"te');
  expect((await run()).json.usage.calls).toBe(1);
  expect((await run({ cache: false })).json.usage.calls).toBe(12);
});

test('a better prompt shows as beyond noise, with the cases that it fixed', async () => {
  const { run, path } = await desk();
  const { code, json, text } = await run({ againstPrompts: path('laws') });
  expect(code).toBe(0);
  expect(json.comparison.differences).toContainEqual({
    stage: 'model',
    measure: 'f1',
    current: 0,
    against: 1,
    difference: 1,
    interval: [1, 1],
    isWithinNoise: false,
  });
  expect(text).toMatch(/fixed +case-0, expected law .*\n +current: dam .*\n +against: law /);
  expect(text).toContain('12 of 12 cases changed: 12 fixed, 0 broken. Beyond noise: model precision is higher');
});

test('a prompt that changes no answer is within noise', async () => {
  const { run, path } = await desk();
  const { text } = await run({ againstPrompts: path('brief') });
  expect(text).toContain('0 of 12 cases changed: 0 fixed, 0 broken. Every difference is within noise.');
});

test.each([
  ['gemini-3.8-flash', { 'gemini-3.8-flash': 12 }, 12],
  ['built-in', {}, 0],
])('the current models can be set against %s', async (againstModels, answeredBy, changed) => {
  const { json } = await (await desk()).run({ againstModels });
  expect([json.against.editor, json.against.answeredBy]).toEqual([againstModels, answeredBy]);
  expect(json.comparison.changed).toHaveLength(changed);
});

test('a wrong key fails the run, and gives the model no figure', async () => {
  const { code, json, text } = await (await desk({ GEMINI_API_KEY: 'wrong-key' })).run();
  expect([code, json.fellBack]).toEqual([1, 12]);
  expect(json.metrics.find(({ stage }) => stage === 'model')).toMatchObject({ cases: 0, figures: {} });
  expect(text).toContain('12 cases fell back to local code');
});

test('cases that fell back on one side are left out of a comparison', async () => {
  const { run, path } = await desk({ SKYDESK_DAILY_CALLS: '15' });
  const { code, json, text } = await run({ againstPrompts: path('laws') });
  expect(code).toBe(1);
  expect(json.comparison).toMatchObject({ compared: 3, leftOut: 9 });
  expect(text).toContain('9 that fell back are left out. Every difference is within noise.');
});

test.each([
  [{ againstModels: 'openai:llama3' }, {}, 'names openai:llama3, whose service is not set up'],
  [{ againstModels: ' ' }, {}, 'takes names separated by commas'],
  [{ againstPrompts: 'no-such-folder' }, {}, 'no-such-folder does not exist'],
  [{ againstPrompts: 'prompts' }, { GEMINI_API_KEY: '' }, 'nothing to compare without a model'],
  [{ cases: 'no-such-folder' }, {}, 'no-such-folder has none of duplicates.jsonl'],
])('%o is refused before any call', async (options, env, message) => {
  const { run, gemini } = await desk(env);
  const error = await run(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(gemini.calls).toEqual([]);
});
