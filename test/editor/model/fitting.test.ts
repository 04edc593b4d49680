import { describe, expect, test } from 'vitest';
import { assignment, candidate, earlierPost, editorBench, FIRST_SENTENCE, TITLE } from '../../support/editing.ts';
import { temporaryFolder } from '../../support/folder.ts';
import { rowsOf } from '../../support/model-answers.ts';

const NEWS = {
  English: [TITLE, FIRST_SENTENCE],
  Russian: [
    'Порт Вальморы возобновил работу после девятидневной забастовки',
    'Докеры согласились на повышение зарплаты.',
  ],
  Arabic: ['إعادة فتح ميناء فالمورا بعد إضراب استمر تسعة أيام', 'وافق عمال الميناء على زيادة الأجور.'],
  Hindi: ['नौ दिन की हड़ताल के बाद वालमोरा बंदरगाह फिर से खुला', 'कर्मचारियों ने वेतन वृद्धि स्वीकार कर ली।'],
  Japanese: ['バルモラ港、九日間のストライキを経て操業を再開', '港湾労働者は賃上げ案を受け入れた。'],
};

/** The most that a cycle offers, with long texts throughout. */
async function fullCycle(editor, [title, sentence]) {
  const text = `${sentence} `.repeat(400);
  const posts = Array.from({ length: 15 }, (_, n) => earlierPost(`id${n}`, { title, lead: text }));
  const candidates = Array.from({ length: 80 }, (_, n) =>
    candidate(`s${n + 1}`, { title, summary: text, outlets: n + 1 }),
  );
  await editor.select({ candidates, recent: posts.slice(0, 12), wantedTopics: ['science'], postsPerDay: 30 });
  await editor.compare({ article: { title, lead: text }, earlier: posts, guess: { kind: 'different' } });
  await editor.write(assignment({ title, text }, { follows: posts[0] }));
}

describe('fitting prompts', () => {
  test.each(Object.entries(NEWS))('keeps each question in %s within its allowance', async (_, news) => {
    const { editor, gemini } = await editorBench();
    await fullCycle(editor, news);
    expect(gemini.calls.map(({ task }) => task)).toEqual(['select', 'compare', 'write']);
    for (const [call, allowance] of [12_000, 3000, 2400].entries()) {
      expect(gemini.calls[call].inputTokens).toBeLessThanOrEqual(allowance);
    }
    expect(rowsOf(gemini.calls[0].prompt, 'candidates').length).toBeGreaterThanOrEqual(50);
    expect(rowsOf(gemini.calls[1].prompt, 'earlier_posts').length).toBeGreaterThanOrEqual(12);
  });

  test.each([
    ['a hosted model', {}, 80],
    ['a small local one', { models: ['openai:llama3.2'], server: { contextTokens: 4096 } }, 12],
  ])('shows %s whole summaries, true ages and the pace', async (_, models, least) => {
    const { editor, gemini, openai } = await editorBench(models);
    const candidates = Array.from({ length: 80 }, (_, n) => candidate(`s${n + 1}`, { brokeHoursAgo: 9 }));
    await editor.select({ candidates, recent: [], wantedTopics: [], postsPerDay: 14 });
    const [{ prompt }] = [...gemini.calls, ...openai.calls];
    const rows = rowsOf(prompt, 'candidates');
    expect(rows.length).toBeGreaterThanOrEqual(least);
    for (const { line } of rows) expect(line).toMatch(/2h ago, first reported 9h ago .* two weeks to clear\.$/);
    expect(prompt).toContain('about 14 posts a day');
  });

  test('fits a small context by dropping the weakest stories, from the schema too, keeping their order', async () => {
    const { editor, openai } = await editorBench({ models: ['openai:llama3.2'], server: { contextTokens: 2048 } });
    openai.script('broken-json');
    await fullCycle(editor, NEWS.Japanese);
    expect(openai.calls.map(({ task }) => task)).toEqual(['select', 'select', 'compare', 'write']);
    for (const { inputTokens, body } of openai.calls) expect(inputTokens + body.max_tokens).toBeLessThanOrEqual(2048);

    const ids = rowsOf(openai.calls[0].prompt, 'candidates').map(({ id }) => id);
    expect(ids.length).toBeLessThan(30);
    expect(ids).toEqual(ids.map((_, n) => `s${81 - ids.length + n}`));
    expect(openai.calls[0].schema.properties.ranking.items.properties.id.enum).toEqual(ids);
  });

  test("leaves room for the article beside an operator's very long prompt", async () => {
    const promptsDir = temporaryFolder({ 'write.md': `${'Follow the house style. '.repeat(400)}{{article}}` });
    const { editor, gemini } = await editorBench({ promptsDir });
    await editor.write(assignment());
    expect(gemini.calls[0].prompt).toContain('two weeks to clear');
  });
});
