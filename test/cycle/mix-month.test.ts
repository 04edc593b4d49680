import { expect, it } from 'vitest';
import { balance, MIX_WINDOW_POSTS, overusedOutlets, wantedTopics } from '../../src/cycle/mix.ts';
import { seededRandom } from '../../src/runtime/random.ts';

const CYCLES = 30 * 48;
const SUPPLY = { politics: 50, world: 20, business: 12, sport: 8, technology: 5, science: 3, health: 2 };
const TARGETS = { politics: 15, world: 20, business: 10, technology: 15, science: 20, health: 10 };
const OUTLETS = { a: 55, b: 15, c: 10, d: 10, e: 5, f: 5 };
const OFF = { topicShares: {}, maxOutletShare: 100, maxGrimStreak: 0, topicWeights: {} };
const RULES = { topicShares: TARGETS, maxOutletShare: 30, maxGrimStreak: 3, topicWeights: {} };

function draw(percents, random) {
  let left = random() * 100;
  return Object.keys(percents).find((name) => {
    left -= percents[name];
    return left < 0;
  });
}

function freshStory(random, grimShare) {
  const major = random() < 0.0005;
  return {
    topic: draw(SUPPLY, random),
    tone: random() < grimShare ? 'negative' : 'neutral',
    outlets: Array.from({ length: random() < 0.3 ? 3 : 1 }, () => draw(OUTLETS, random)),
    major,
    merit: major ? 2 : random(),
  };
}

/** Five of a shortlist of 30, six places of which are reserved. Told what is wanted, the editor includes two such. */
function editorsRanking(pool, wanted, random) {
  const byMerit = pool.toSorted((a, b) => b.merit - a.merit);
  const reserved = wanted.slice(0, 3).flatMap((topic) => byMerit.filter((story) => story.topic === topic).slice(0, 2));
  const judged = [...new Set([...reserved, ...byMerit])]
    .slice(0, 30)
    .map((story) => ({ story, appeal: story.merit + random() * 0.3 }))
    .sort((a, b) => b.appeal - a.appeal)
    .map(({ story }) => story);
  const requested = judged.filter(({ topic }) => wanted.slice(0, 3).includes(topic)).slice(0, 2);
  const five = [...new Set([...requested, ...judged])].slice(0, 5);
  return judged.filter((story) => five.includes(story));
}

/** Each half hour brings 120 stories to choose from. Posts come back newest first. */
function month(rules, seed, grimShare = 0.55) {
  const random = seededRandom(seed);
  const posts = [];
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    const recent = posts.slice(0, MIX_WINDOW_POSTS).map((post) => ({ ...post, ageHours: (cycle - post.cycle) / 2 }));
    const pool = Array.from({ length: 120 }, () => freshStory(random, grimShare));
    const [story] = balance(editorsRanking(pool, wantedTopics(recent, rules), random), recent, rules).ranked;
    const overused = overusedOutlets(recent, rules);
    if (story)
      posts.unshift({ ...story, cycle, outlet: story.outlets.find((o) => !overused.has(o)) ?? story.outlets[0] });
  }
  return posts;
}

function percent(posts, field, value) {
  return (100 * posts.filter((post) => post[field] === value).length) / posts.length;
}

it('follows the skewed supply without rules', () => {
  const posts = month(OFF, 1);
  expect(percent(posts, 'topic', 'politics')).toBeGreaterThan(45);
  expect(percent(posts, 'outlet', 'a')).toBeGreaterThan(50);
});

it.each([1, 2, 3])('lands within 5 points of every target over a month (seed %i)', (seed) => {
  const posts = month(RULES, seed);
  for (const [topic, target] of Object.entries({ ...TARGETS, sport: 10 })) {
    expect(Math.abs(percent(posts, 'topic', topic) - target), topic).toBeLessThan(5);
  }
  expect(percent(posts, 'outlet', 'a')).toBeLessThan(32);
  expect(percent(posts, 'major', true)).toBeGreaterThan(3);
  expect(posts.length).toBeGreaterThan(CYCLES * 0.95);

  const fourthGrim = posts.filter((_, n) => percent(posts.slice(n, n + 4), 'tone', 'negative') === 100 && posts[n + 3]);
  const unexcused = fourthGrim.filter((post) => !post.major && post.cycle - posts[posts.indexOf(post) + 1].cycle < 4);
  expect(unexcused).toEqual([]);
});

it('still posts every two hours through a month of nothing but grim news', () => {
  const posts = month(RULES, 4, 1);
  expect(Math.max(...posts.slice(1).map((post, n) => posts[n].cycle - post.cycle))).toBe(4);
  expect(posts[0].cycle).toBeGreaterThanOrEqual(CYCLES - 4);
});
