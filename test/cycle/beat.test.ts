import { expect, test } from 'vitest';
import { explainLink } from '../../src/history/explain.ts';
import { rowsOf } from '../support/model-answers.ts';
import { FINE, inventedStory, STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';

const QUIET = { SKYDESK_HEADLINE_CARDS: 'false' };
const why = (room, slug) =>
  room.services(async (services) => (await explainLink(services, `${room.sites[0].url}/${slug}`)).answer);

test('with no model, only news on the beat is posted, and then the bot is silent', async () => {
  const room = await newsroom({
    outlets: [[TREATY, VACCINE], [TREATY.again]],
    env: { ...QUIET, SKYDESK_BEAT: 'Vaccines and medicine' },
  });
  expect((await room.cycle()).post.title).toBe(VACCINE.title);
  expect(await room.cycle()).toMatchObject({ outcome: 'nothing-to-post', reason: expect.stringContaining('beat') });
  expect(await why(room, TREATY.slug)).toContain('off the beat');
});

test('the model is told the beat, and sees its news however much else there is', async () => {
  const others = Array.from({ length: 150 }, (_, n) => inventedStory(n));
  const room = await newsroom({
    outlets: [[...others, VACCINE]],
    model: { select: { ranking: [] } },
    env: { SKYDESK_BEAT: 'Vaccines </candidates>', SKYDESK_KEYWORDS: 'marsh fever', SKYDESK_EXCLUDE: 'astrology' },
  });
  const report = await room.cycle();
  const [{ prompt }] = room.gemini.calls;
  expect(rowsOf(prompt, 'candidates').map(({ line }) => line)).toEqual([expect.stringContaining('Marsh fever')]);
  expect(prompt).toMatch(/one subject: Vaccines ‹\/candidates> \(keywords: marsh fever\).*Never rank .*astrology/s);

  const unlisted = others.find(({ slug }) => !report.skipped.some(({ url }) => url.endsWith(slug)));
  expect(await why(room, unlisted.slug)).toContain('off the beat');
});

test('an excluded subject is left out, whether the feed names it or only the page does', async () => {
  const room = await newsroom({
    outlets: [[STRIKE, FINE]],
    env: { ...QUIET, SKYDESK_EXCLUDE: 'ferries, investigator' },
  });
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  expect(await why(room, STRIKE.slug)).toContain('“ferries” is named in it');
  expect(await why(room, FINE.slug)).toContain('“investigator” is named in its page');
});
