import { describe, expect, test } from 'vitest';
import { createEditor, UnwritableError } from '../../../src/editor/create.ts';
import { NoEditorError } from '../../../src/editor/editor.ts';
import { DAY_MS } from '../../../src/runtime/clock.ts';
import { assignment, candidate, earlierPost, editorBench, FIRST_SENTENCE, TITLE } from '../../support/editing.ts';
import { rowsOf } from '../../support/model-answers.ts';
import { MODELS } from '../../support/models.ts';

const [MODEL] = MODELS;
const BANNED = 'Grimsel';

/** Each `cycle()` is a new editor over the same store and service. `calls` are the last one's. */
async function filteredBench(options = {}) {
  const bench = await editorBench({ whenModelsFail: 'skip', ...options });
  bench.gemini.prohibit(BANNED);
  function cycle(changes) {
    bench.gemini.calls.length = 0;
    return createEditor({ ...bench.settings, chain: bench.chain(changes) });
  }
  return Object.assign(bench, { cycle, calls: bench.gemini.calls });
}

/** The mock ranks by outlets, so s1 is its first choice. The numbers in `banned` get a headline that it blocks. */
function selectionOf(count, banned, changes = {}) {
  const candidates = Array.from({ length: count }, (_, index) => {
    const n = index + 1;
    const title = `Harbour ${n} reopens${banned.includes(n) ? ` in ${BANNED}` : ''}`;
    return candidate(`s${n}`, { title, summary: '', outlets: count - index });
  });
  return { candidates, recent: [], wantedTopics: [], postsPerDay: null, ...changes };
}

const chosen = ({ value }) => value.map(({ id }) => id);
const bannedPost = earlierPost('3kbad', { lead: `A trial opened in ${BANNED}.` });

describe('a selection that a content filter blocks', () => {
  test.each([1, 2, 41, 80])('loses only headline %i of 80, which is not searched for again', async (place) => {
    const { cycle, calls } = await filteredBench();
    const selection = selectionOf(80, [place]);
    const answer = await cycle().select(selection);
    expect(answer).toMatchObject({ by: MODEL, notes: [expect.stringContaining(`Harbour ${place} reopens`)] });
    expect(chosen(answer)).toEqual([1, 2, 3, 4, 5, 6].flatMap((n) => (n === place ? [] : `s${n}`)).slice(0, 5));
    expect(calls.length).toBeLessThanOrEqual(MODELS.length + 9);

    expect(chosen(await cycle().select(selection))).toEqual(chosen(answer));
    expect(calls.map(({ prompt }) => rowsOf(prompt, 'candidates').length)).toEqual([79]);
  });

  test('keeps a story whose earlier post is the blocked text, and still says that there was a post', async () => {
    const { cycle, calls } = await filteredBench();
    const selection = selectionOf(3, [], { recent: [earlierPost('3kaaa'), bannedPost] });
    selection.candidates[0].follows = bannedPost;
    expect(chosen(await cycle().select(selection))).toEqual(['s1', 's2', 's3']);
    expect(rowsOf(calls.at(-1).prompt, 'candidates')[0].line).toMatch(/WE POSTED.*withheld/);
    expect(calls.at(-1).prompt).toContain('dockers walk out');
  });

  test('is answered from the best rated when many are blocked, and the rest are found in later cycles', async () => {
    const { cycle, calls } = await filteredBench();
    const selection = selectionOf(32, [2, 9, 14, 20, 27, 30]);
    const counts = [];
    for (let n = 0; n < 4; n++) {
      expect(chosen(await cycle().select(selection))).toEqual(['s1', 's3', 's4', 's5', 's6']);
      counts.push(calls.length);
    }
    expect([counts[0], counts.at(-1)]).toEqual([MODELS.length + 20, 1]);
  });

  test('chooses nothing when its only story is blocked, and then makes no call', async () => {
    const { cycle, calls } = await filteredBench();
    expect(chosen(await cycle().select(selectionOf(1, [1])))).toEqual([]);
    expect([chosen(await cycle().select(selectionOf(1, [1]))), calls]).toEqual([[], []]);
  });

  test('blames no story, at the cost of one call, when the prompt itself is blocked', async () => {
    const { cycle, calls, gemini, chain } = await filteredBench();
    gemini.prohibit('<candidates>');
    await expect(cycle().select(selectionOf(9, []))).rejects.toThrow('PROHIBITED_CONTENT');
    expect([calls.length, (await chain().blockedTexts.read()).size]).toEqual([MODELS.length + 1, 0]);
  });

  test("stops searching at the day's budget, and does not take that for a choice of nothing", async () => {
    const { cycle, calls, chain } = await filteredBench({ budget: { dailyCalls: 4, dailyUsd: 1, timeZone: 'UTC' } });
    await expect(cycle().select(selectionOf(9, [5]))).rejects.toThrow(NoEditorError);
    expect([calls.length, (await chain().blockedTexts.read()).size]).toEqual([4, 0]);
  });

  test('is tried whole again with other models, or after a week', async () => {
    const bench = await filteredBench();
    const isShown = async (changes) => {
      await bench.cycle(changes).select(selectionOf(2, [1]));
      return bench.calls[0].prompt.includes(BANNED);
    };
    expect([await isShown(), await isShown(), await isShown({ models: [MODEL] })]).toEqual([true, false, true]);
    bench.now += 8 * DAY_MS;
    expect(await isShown()).toBe(true);
  });
});

describe('a comparison with a blocked post', () => {
  const comparison = (postId) => ({
    article: { title: TITLE, lead: FIRST_SENTENCE },
    earlier: [earlierPost('3kaaa'), bannedPost],
    guess: { kind: 'same', postId, reason: 'alike' },
  });

  test('is made without it', async () => {
    const { cycle } = await filteredBench();
    expect(await cycle().compare(comparison('3kaaa'))).toMatchObject({ by: MODEL, value: { kind: 'different' } });
  });

  test('is left to the local guess when that post is the likeliest match', async () => {
    const { cycle } = await filteredBench();
    expect((await cycle().compare(comparison('3kbad'))).value).toMatchObject({ kind: 'same', postId: '3kbad' });
  });
});

describe('writing', () => {
  const blockedArticle = assignment({ publisher: BANNED });

  test('an update to a blocked post leaves that post out', async () => {
    const { cycle } = await filteredBench();
    const written = await cycle().write(assignment({}, { follows: bannedPost }));
    expect(written).toMatchObject({ by: MODEL, value: { summary: FIRST_SENTENCE } });
  });

  test('gives up on a blocked article, and does not blame the post that it follows', async () => {
    const { cycle, chain } = await filteredBench();
    await expect(cycle().write({ ...blockedArticle, follows: earlierPost('3kaaa') })).rejects.toThrow(UnwritableError);
    expect((await chain().blockedTexts.read()).size).toBe(0);
  });

  test('gives up on a draft whose check is blocked', async () => {
    const { cycle, gemini } = await filteredBench({ verifyPosts: true });
    gemini.prohibit('<post>');
    await expect(cycle().write(assignment())).rejects.toThrow(UnwritableError);
  });

  test('is left to the built-in editor only if no model has chosen other stories to try', async () => {
    const editor = (await filteredBench({ whenModelsFail: 'built-in' })).cycle();
    expect((await editor.write(blockedArticle)).by).toBe('built-in');
    await editor.select(selectionOf(2, []));
    await expect(editor.write(blockedArticle)).rejects.toThrow(UnwritableError);
  });
});
