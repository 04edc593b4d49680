import { expect, test } from 'vitest';
import { topicWeights } from '../../src/audience/feedback.ts';
import { DAY_MS, HOUR_MS } from '../../src/runtime/clock.ts';
import { saveEngagement } from '../../src/store/engagement.ts';
import { addPosts, sparsePost } from '../../src/store/posts.ts';
import { temporaryStore } from '../support/store.ts';

const now = Date.parse('2026-03-30T12:00:00Z');

function posts(count, topic, fields) {
  const usual = { tone: 'neutral', ageMs: 2 * DAY_MS, likes: 5, reposts: 0, replies: 0, quotes: 0 };
  return Array(count).fill({ topic, ...usual, ...fields });
}

async function weigh(rows, options) {
  const store = await temporaryStore();
  const linked = rows.map(({ topic, tone, ageMs }, n) => {
    const times = { createdAt: now - ageMs, postedAt: now - ageMs };
    return {
      post: sparsePost({ id: `p${n}`, status: 'posted', origin: 'cycle', topic, tone, ...times }),
      linkKeys: [],
    };
  });
  await addPosts(store, linked);
  const counts = rows.map(({ topic, tone, ageMs, ...counted }, n) => ({ ...counted, postId: `p${n}`, readAt: now }));
  await saveEngagement(store, counts);
  return topicWeights(store, { now, bound: 0.2, ...options });
}

test.each([{ likes: 20 }, { reposts: 9 }])(
  'raises a topic that steadily gets %o, and lowers the other',
  async (more) => {
    const weights = await weigh([...posts(40, 'science', more), ...posts(40, 'politics')]);
    expect(weights).toEqual({ science: expect.closeTo(1.08, 5), politics: expect.closeTo(0.92, 5) });
  },
);

test.each([
  ['one viral post', [...posts(1, 'politics', { likes: 900_000 }), ...posts(39, 'politics')], 0.005],
  ['two lucky posts', posts(2, 'politics', { likes: 50 }), 0.035],
])('is barely moved by %s', async (_, politics, most) => {
  const weights = await weigh([...politics, ...posts(40, 'science')]);
  expect(weights.politics).toBeGreaterThan(1);
  expect(weights.politics).toBeLessThan(1 + most);
});

test.each([
  ['replies and quotes', posts(40, 'politics', { replies: 800, quotes: 300 })],
  ['posts too young to judge', posts(40, 'politics', { likes: 0, ageMs: 3 * HOUR_MS })],
  ['posts of long ago', posts(40, 'politics', { likes: 90, ageMs: 40 * DAY_MS })],
  ['the pull of grim news', posts(40, 'politics', { likes: 90, tone: 'negative' })],
])('is not moved by %s', async (_, extra) => {
  expect(await weigh([...extra, ...posts(9, 'politics'), ...posts(9, 'science')])).toEqual({ politics: 1, science: 1 });
});

test('counts votes, a few of them lightly', async () => {
  const weights = await weigh([], { votes: { science: { more: 1, less: 0 }, sport: { more: 10, less: 70 } } });
  expect(weights).toEqual({ science: expect.closeTo(1.01, 2), sport: expect.closeTo(0.88, 5) });
});

test('stays within the bound when everything points one way', async () => {
  const votes = { science: { more: 1e6, less: 0 }, sport: { more: 0, less: 1e6 } };
  const weights = await weigh([...posts(90, 'science', { likes: 99 }), ...posts(90, 'sport')], { votes });
  expect(weights).toEqual({ science: 1.2, sport: 0.8 });
});

test('is off with a bound of 0', async () => {
  expect(await weigh([...posts(40, 'science', { likes: 20 }), ...posts(40, 'sport')], { bound: 0 })).toEqual({});
});
