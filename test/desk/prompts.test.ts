import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfiguration } from '../../src/config/load.ts';
import { TRIAL_LIMITS } from '../../src/desk/prompts/trials.ts';
import { shippedPromptPath } from '../../src/editor/prompts.ts';
import { temporaryFolder } from '../support/folder.ts';
import { rowsOf } from '../support/model-answers.ts';
import { FINE, TREATY } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';
import { flashOf, formOf, openDesk, wordsOf } from './open-desk.ts';

const SELECT = '/prompts/select';
const EDIT = '\nPrefer rivers </textarea>.\n{{candidates}}\n';
const shipped = (name) => readFileSync(shippedPromptPath(name), 'utf8');

async function editorOn(options = {}, path = SELECT) {
  const desk = await openDesk(options);
  const operator = await desk.logIn();
  const form = async () => formOf(await operator.page(path), path);
  return {
    desk,
    operator,
    form,
    send: async (verb, fields) => operator.submit(path + verb, { ...(await form()), ...fields }),
  };
}

describe('editing a prompt', () => {
  test("saves it in a folder of the operator's own, and reverts to the last text or the shipped one", async () => {
    const { desk, form, send } = await editorOn({ folder: temporaryFolder({ 'prompts/write.md': 'Put aside' }) });
    expect((await form()).text).toBe(shipped('select'));

    await send('', { text: EDIT.replaceAll('\n', '\r\n') });
    const { promptsDir } = (await loadConfiguration({ assignments: [], env: {}, folder: desk.folder })).settings;
    const saved = () => readFileSync(join(promptsDir, 'select.md'), 'utf8');
    expect([promptsDir, saved(), (await form()).text]).toEqual([join(desk.folder, 'prompts-2'), EDIT, EDIT]);

    await send('', { text: 'Second {{candidates}}' });
    await send('/revert', { to: 'previous' });
    expect(saved()).toBe(EDIT);
    await send('/revert', { to: 'shipped' });
    expect(saved()).toBe(shipped('select'));
  });

  test.each([
    ['Rank these.\n{{candidate}}', 'select.md:2: unknown placeholder'],
    ['', 'the prompt is empty'],
    [`{{candidates}}${'x'.repeat(100_000)}`, '100,000 bytes at most'],
  ])('a mistake is named, nothing is written, and the text comes back: %#', async (text, words) => {
    const { desk, send } = await editorOn();
    const { status, page } = await send('', { text });
    expect([status, flashOf(page), formOf(page, SELECT).text]).toEqual([422, expect.stringContaining(words), text]);
    expect(existsSync(join(desk.folder, 'prompts'))).toBe(false);
  });

  test("someone else's save is shown, and replaced only by saving again", async () => {
    const folder = temporaryFolder({ 'own/Select.md': 'First {{candidates}}' });
    const path = join(folder, 'own/Select.md');
    const { operator, form } = await editorOn({ folder, env: { SKYDESK_PROMPTS_DIR: join(folder, 'own') } });
    const stale = await form();
    writeFileSync(path, 'Theirs {{candidates}}');

    const { page } = await operator.submit(SELECT, { ...stale, text: EDIT });
    expect(wordsOf(page)).toMatch(/nothing was saved.*Theirs/);
    expect(readFileSync(path, 'utf8')).toContain('Theirs');
    await operator.submit(SELECT, formOf(page, SELECT));
    expect(readFileSync(path, 'utf8')).toBe(EDIT);

    chmodSync(path, 0o444);
    expect(wordsOf(await operator.page(SELECT))).toMatch(/Fixed Cannot write .*Select\.md: it is read-only/);
  });

  test('a prompt that was saved on Windows is no conflict with itself, and keeps its encoding', async () => {
    const asWindows = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const folder = temporaryFolder({ 'select.md': asWindows('Größe\n{{candidates}}\n') });
    const { send } = await editorOn({ folder, env: { SKYDESK_PROMPTS_DIR: folder } });
    await send('', { text: EDIT });
    expect(readFileSync(join(folder, 'select.md'))).toEqual(asWindows(EDIT));
  });

  test('without a model it says that an edit has no effect, and there is no other prompt to open', async () => {
    const { desk, send } = await editorOn();
    expect(flashOf((await send('/try', { text: EDIT })).page)).toContain('Only a model reads prompts');
    expect((await desk.get('/prompts/..%2Fskydesk')).status).toBe(404);
  });
});

describe('trying a prompt', () => {
  const ended = (operator, path) => expect.poll(() => operator.page(path)).not.toContain('Trying your edit');

  test('shows what a backtest would post differently, within its limit, and changes nothing until it is saved', async () => {
    function select({ prompt, schema }) {
      const wanted = prompt.includes('Prefer rivers') ? 'Orrin' : 'Nimbex';
      const [topic] = schema.properties.ranking.items.properties.topic.enum;
      const rows = rowsOf(prompt, 'candidates').filter(({ line }) => line.includes(wanted));
      return { ranking: rows.map(({ id }) => ({ id, reason: 'as told', topic, tone: 'neutral', major: true })) };
    }
    const room = await newsroom({ outlets: [[TREATY, FINE]], model: { select } });
    await room.cycle({ dryRun: true });
    const { desk, operator, form, send } = await editorOn({ room });
    expect(await operator.page(SELECT)).toContain(`${TRIAL_LIMITS.modelCalls} calls at most`);

    await send('/try', { text: EDIT });
    await ended(operator, SELECT);

    const words = wordsOf(await operator.page(SELECT));
    expect(words).toMatch(
      /What would change \d model calls.*No longer posted Regulator fines Nimbex.*Newly posted .*Orrin/,
    );
    expect([(await form()).text, existsSync(join(desk.folder, 'prompts'))]).toEqual([EDIT, false]);
    expect(await room.account.posts()).toEqual([]);

    await operator.submit('/prompts/same-story/try', { text: '{{article}} {{earlier_posts}}' });
    await ended(operator, '/prompts/same-story');
    expect(await operator.page('/prompts/same-story')).toContain('the trial cannot tell');

    await send('', {});
    expect(await operator.page(SELECT)).not.toContain('What would change');
    await room.cycle({ dryRun: true });
    expect(room.gemini.calls.findLast(({ task }) => task === 'select').prompt).toContain('Prefer rivers');
  });

  test('a writing prompt is tried on the latest posts, and a trial stops at its limit of calls', async () => {
    const write = ({ prompt }) => (prompt.includes('Be brief') ? { summary: TREATY.title, tag: 'Orrin' } : undefined);
    const room = await newsroom({ outlets: [[TREATY]], model: { write } });
    await room.cycle({ dryRun: true });
    const { operator, send } = await editorOn({ room }, '/prompts/write');

    await send('/try', { text: 'Be brief. {{article}}' });
    await ended(operator, '/prompts/write');
    expect(wordsOf(await operator.page('/prompts/write'))).toContain(`With your edit ${TREATY.title} #Orrin`);

    const [limit, before] = [TRIAL_LIMITS.modelCalls, room.gemini.calls.length];
    TRIAL_LIMITS.modelCalls = 0;
    await send('/try', { text: 'Be long. {{article}}' });
    await ended(operator, '/prompts/write').finally(() => Object.assign(TRIAL_LIMITS, { modelCalls: limit }));
    expect(await operator.page('/prompts/write')).toContain('It reached its limit');
    expect(room.gemini.calls).toHaveLength(before);
  });

  test('the desk answers meanwhile, runs one trial at a time, and keeps the edit of one that is stopped', async () => {
    const signals = [];
    const runJob = (_name, _input, { signal }) => new Promise(() => signals.push(signal));
    const { operator, form, send } = await editorOn({ env: { GEMINI_API_KEY: 'AQ.key' }, runJob });

    expect((await send('/try', { text: EDIT })).page).toMatch(/http-equiv="refresh"(?!.*<textarea)/s);
    const second = await operator.submit('/prompts/write/try', { text: '{{article}}' });
    expect(flashOf(second.page)).toContain('select.md is still running');

    await operator.submit(`${SELECT}/stop`);
    expect([signals.map(({ aborted }) => aborted), (await form()).text]).toEqual([[true], EDIT]);
    await send('/discard', {});
    expect((await form()).text).toBe(shipped('select'));
  });
});
