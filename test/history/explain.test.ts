import { expect, test } from 'vitest';
import { replacePost } from '../../src/app/amend.ts';
import { approveAndSend, waitingDrafts } from '../../src/app/approve.ts';
import { explainLink } from '../../src/history/explain.ts';
import { retract } from '../../src/publish/retract.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { forgetPost } from '../../src/store/history.ts';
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
  const env = { SKYDESK_BLOCKED_DOMAINS: 'tabloid.example' };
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

async function withDraftAndRepeat(options = {}) {
  const env = { SKYDESK_APPROVAL: 'true' };
  const room = await newsroom({ outlets: [[TREATY], []], env, ...options });
  const { post } = await room.cycle();
  room.sites[1].articles.push(TREATY.again);
  await room.cycle();
  await room.cycle();
  const links = [post.url, `${room.sites[1].url}/${TREATY.again.slug}`];
  const answers = () =>
    room.services((services) => Promise.all(links.map(async (link) => (await explainLink(services, link)).answer)));
  return { room, post, answers };
}

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test.each([
  ['the built-in editor', undefined],
  ['a model', { compare: { reason: 'one treaty', verdict: 'same', postId: 'p1' } }],
])(
  'the answer follows a post through its life, for its link and for one that %s took for a repeat',
  async (_, model) => {
    const { room, post, answers } = await withDraftAndRepeat({ model });
    expect(await answers()).toEqual(matching(/awaits approval/, /same story already awaits approval/));
    await room.services((services) => approveAndSend(services, post.id));
    const { post: newer } = await room.services((services) => replacePost(services, post.id, 'Other words'));
    expect(await answers()).toEqual(matching(/^It was posted\.$/, /same story was already posted/));
    await room.services((services) => retract(services, newer.id));
    expect(await answers()).toEqual(matching(/then retracted/, /same story was posted and retracted/));
    await room.services(({ store }) => forgetPost(store, newer.id, room.clock()));
    expect(await answers()).toEqual(
      matching(/forgotten, so its story may be posted/, /forgotten and no longer counts/),
    );
  },
);

test('a draft that has expired is no longer said to wait', async () => {
  const { room, answers } = await withDraftAndRepeat();
  room.skip(7 * HOUR_MS);
  await room.services(waitingDrafts);
  expect(await answers()).toEqual(matching(/expired before it was approved/, /never went out/));
});
