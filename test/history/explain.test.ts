import { expect, test } from 'vitest';
import { explainLink } from '../../src/history/explain.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { rowsOf } from '../support/model-answers.ts';
import { FINE, inventedStory, STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';

test('every link of a cycle has its answer', async () => {
  const select = ({ prompt }) => ({
    ranking: ['Nimbex', 'Marsh fever', 'Orrin'].map((word) => ({
      id: rowsOf(prompt, 'candidates').find(({ line }) => line.includes(word)).id,
      reason: 'it matters',
      topic: 'world',
      tone: 'neutral',
      major: false,
    })),
  });
  const old = { ...inventedStory(1), at: Date.now() - 40 * HOUR_MS };
  const env = { SKYDESK_BLOCKED_DOMAINS: 'tabloid.example', SKYDESK_HEADLINE_CARDS: 'false' };
  const room = await newsroom({
    outlets: [[{ ...FINE, free: false }, VACCINE, TREATY, STRIKE, old]],
    model: { select },
    env,
  });
  const { id: cycleId, post } = await room.cycle();
  const why = (link) => room.services((services) => explainLink(services, link));
  const whyNot = (slug) => why(`${room.sites[0].url}/${slug}?utm_source=pasted`);

  expect(await whyNot(VACCINE.slug)).toEqual({ answer: 'It was posted.', postId: post.id, cycleId });
  expect(await whyNot(FINE.slug)).toMatchObject({ answer: expect.stringContaining('paywalled'), cycleId });
  expect((await whyNot(TREATY.slug)).answer).toMatch(/choice 3 .* another story came first/);
  expect((await whyNot(STRIKE.slug)).answer).toContain('did not choose it');
  expect((await whyNot(old.slug)).answer).toContain('stale');
  expect((await whyNot('unknown')).answer).toContain('None of the feeds');
  expect((await why('tabloid.example/story')).answer).toContain('blocked domain');
  await expect(why('javascript:alert(1)')).rejects.toThrow('not a web link');
});
