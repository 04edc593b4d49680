import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { explainLink } from '../../src/history/explain.ts';
import { runningStories } from '../../src/history/running-stories.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { changePost } from '../../src/store/posts.ts';
import { rowsOf } from '../support/model-answers.ts';
import { inventedStory, QUAKE, STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { GEMINI_KEY, newsroom } from '../support/newsroom.ts';

const NO_PICTURES = { SKYDESK_HEADLINE_CARDS: 'false' };

/** A bot that drafted the quake eight hours ago by its clock. */
async function afterQuake({ model = undefined, env = {} } = {}) {
  const room = await newsroom({ outlets: [[QUAKE], [], []], model, env: { ...NO_PICTURES, ...env } });
  const { post } = await room.cycle();
  room.skip(8 * HOUR_MS);
  const publish = (site, article) => room.sites[site].articles.push({ ...article, at: room.clock() });
  return { ...room, post, publish };
}

test('with no model, an update goes out as a quote, though a retelling is on offer too', async () => {
  const room = await afterQuake();
  room.publish(1, QUAKE.again);
  room.publish(2, QUAKE.toll);

  expect((await room.cycle()).post).toMatchObject({ title: QUAKE.toll.title, quotesId: room.post.id });
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  const [first, update] = await room.account.posts();
  expect(update.value.embed.record.record.uri).toBe(first.uri);
});

test('a story is followed through many updates, each quoting the one before', async () => {
  const room = await afterQuake();
  let previous = room.post;
  for (const dead of [90, 400, 950, 2300]) {
    room.publish(1, JSON.parse(JSON.stringify(QUAKE.toll).replaceAll('340', dead)));
    const { post } = await room.cycle();
    expect(post).toMatchObject({
      title: expect.stringContaining(`${dead}`),
      quotesId: previous.id,
      storyId: room.post.id,
    });
    previous = post;
    room.skip(8 * HOUR_MS);
  }
});

test('a lost store loses no story: the update still quotes the post', async () => {
  const room = await afterQuake();
  rmSync(room.env.SKYDESK_STATE_DIR, { recursive: true });
  room.sites[0].articles = [];
  room.publish(1, QUAKE.again);
  room.publish(2, QUAKE.toll);
  expect((await room.cycle()).post).toMatchObject({ title: QUAKE.toll.title, quotesId: room.post.id });
  const [story] = await room.services(runningStories);
  expect(story.developments.flatMap(({ posts }) => posts)).toHaveLength(2);
});

test("the model's verdict on one report removes no other", async () => {
  const compare = ({ prompt }) => {
    const isUpdate = rowsOf(prompt, 'article')[0].line.includes('340');
    return { reason: 'judged', verdict: isUpdate ? 'update' : 'same', postId: 'p1' };
  };
  const room = await afterQuake({ model: { compare } });
  room.publish(1, JSON.parse(JSON.stringify(QUAKE.toll).replaceAll('340', '335')));
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  room.publish(2, QUAKE.toll);
  expect((await room.cycle()).post.title).toBe(QUAKE.toll.title);
});

test('the model sees the whole summary, and what followers were told', async () => {
  const room = await afterQuake({ model: { select: { ranking: [] } }, env: { GEMINI_API_KEY: '' } });
  room.env.GEMINI_API_KEY = GEMINI_KEY;
  room.publish(2, QUAKE.toll);
  await room.cycle();
  const [{ line }] = rowsOf(room.gemini.calls[0].prompt, 'candidates');
  expect(line).toContain(`| ${QUAKE.toll.paragraphs[0]} | WE POSTED 8h ago: ${QUAKE.title}`);
});

test.each([
  ['expired', 'awaiting-approval'],
  ['failed', 'awaiting-approval'],
  ['rejected', 'nothing-to-post'],
  ['awaiting', 'nothing-to-post'],
])("after a draft that is %s, another outlet's report gives %s", async (status, outcome) => {
  const room = await afterQuake({ env: { SKYDESK_APPROVAL: 'true', SKYDESK_APPROVAL_HOURS: '48' } });
  await room.services(({ store }) => changePost(store, room.post.id, ['awaiting'], { status }));
  room.publish(1, QUAKE.again);
  expect((await room.cycle()).outcome).toBe(outcome);
});

test('an update waits for the draft that it follows, and quotes nothing that was rejected', async () => {
  const room = await afterQuake({ env: { SKYDESK_APPROVAL: 'true', SKYDESK_APPROVAL_HOURS: '48' } });
  room.publish(2, QUAKE.toll);
  expect((await room.cycle()).skipped.at(-1).reason).toContain('not yet out');
  await room.services(({ store }) => changePost(store, room.post.id, ['awaiting'], { status: 'rejected' }));
  expect((await room.cycle()).post).toMatchObject({ title: QUAKE.toll.title, quotesId: null });
});

test('a report behind a known wall counts as an outlet, and is never linked', async () => {
  const room = await newsroom({ outlets: [[TREATY], [TREATY.again]], env: NO_PICTURES });
  room.env.SKYDESK_PAYWALLED_DOMAINS = room.sites[0].host;
  const { selection, shortlist } = await room.cycle();
  expect(selection.question.candidates).toMatchObject([{ outlets: 2 }]);
  expect(shortlist.s1).toEqual([expect.stringContaining(room.sites[1].url)]);
});

test('a preview is not offered once the event has been reported', async () => {
  const preview = {
    slug: 'preview',
    title: 'Valdora and Kestria set to sign Orrin river treaty tomorrow: what to expect',
    paragraphs: ['Leaders are expected to meet on Tuesday ahead of a vote, and will sign a treaty on the Orrin river.'],
    at: Date.now() - 9 * HOUR_MS,
  };
  const room = await newsroom({ outlets: [[preview], [TREATY]], model: true, env: NO_PICTURES });
  const { shortlist } = await room.cycle();
  expect(Object.values(shortlist).flat()).toEqual([expect.stringContaining(TREATY.slug)]);
});

test('below the bar the bot is silent and says why, until the operator lowers it', async () => {
  const minor = Array.from({ length: 9 }, (_, n) => ({ ...inventedStory(n), at: Date.now() - 20 * HOUR_MS }));
  const env = { ...NO_PICTURES, SKYDESK_SELECTIVITY: 'high' };
  const room = await newsroom({ outlets: [[QUAKE, TREATY, VACCINE, STRIKE, ...minor]], env });
  const outcomes = [];
  for (let cycle = 0; cycle < 4; cycle++) outcomes.push((await room.cycle()).outcome);
  // The third best sets the bar, so the least doubt about it can go either way.
  expect(outcomes).toEqual(['posted', 'posted', expect.any(String), 'nothing-to-post']);

  const { answer } = await room.services((services) => explainLink(services, `${room.sites[0].url}/story-3`));
  expect(answer).toContain('below the bar');
  room.env.SKYDESK_SELECTIVITY = 'off';
  expect((await room.cycle()).outcome).toBe('posted');
});

test('an account with one feed quotes that outlet’s earlier post in an update', async () => {
  const room = await newsroom({ outlets: [[QUAKE]] });
  const first = await room.cycle();
  room.sites[0].articles.push(QUAKE.toll);
  expect((await room.cycle()).post).toMatchObject({ title: QUAKE.toll.title, quotesId: first.post.id });
});
