import { expect, test } from 'vitest';
import { z } from 'zod';
import { cachingModelOptions } from '../../src/eval/reply-cache.ts';
import { createModelChain } from '../../src/llm/chain.ts';
import { VACCINE } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';

test('evaluating beside a live bot leaves it enough of the budget to post', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], model: true, env: { SKYDESK_DAILY_CALLS: '5' } });
  const question = { task: 'check', prompt: () => 'Well?', schema: z.object({ ok: z.boolean() }) };
  const answers = await room.services(async (services) => {
    const chain = createModelChain(await cachingModelOptions(services, false));
    const kinds = [];
    for (let n = 0; n < 4; n++) kinds.push((await chain.ask(question)).kind);
    return kinds;
  });
  expect(answers).toEqual(['answered', 'answered', 'answered', 'unanswered']);
  expect((await room.cycle()).post.editor).toBe('gemini-3.1-flash-lite');
});
