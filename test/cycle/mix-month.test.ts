import { expect, test } from 'vitest';
import { balance, MIX_WINDOW_POSTS, overusedOutlets, wantedTopics } from '../../src/cycle/select/mix.ts';
import { shortlist } from '../../src/cycle/select/shortlist.ts';
import { DEFAULT_TOPICS } from '../../src/editor/built-in/classify.ts';
import { selectCandidates } from '../../src/editor/built-in/select.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { seededRandom } from '../../src/runtime/random.ts';
import { followNews } from '../../src/stories/news.ts';
import { createToldCheck } from '../../src/stories/told-locally.ts';

const MONTH_HOURS = 30 * 24;
const NEW_STORIES_AN_HOUR = 12;
const STORY_LIFE_HOURS = 5;
const SUPPLY = { politics: 50, world: 20, business: 12, sport: 8, technology: 5, science: 3, health: 2 };
const TARGETS = { politics: 15, world: 20, business: 10, technology: 15, science: 20, health: 10 };
const OUTLETS = { a: 55, b: 15, c: 10, d: 10, e: 5, f: 5 };
const OFF = { topicShares: {}, maxOutletShare: 100, maxGrimStreak: 0, topicWeights: {} };
const RULES = { topicShares: TARGETS, maxOutletShare: 30, maxGrimStreak: 3, topicWeights: {} };

/** Calm and grim news on each topic. No feed names a topic: the editor has only these words to go by. */
const EVENTS = {
  politics: ['parliament approves budget', 'senator arrested for fraud'],
  world: ['embassy hosts border summit', 'rebels kill troops'],
  business: ['retailer raises wages', 'carmaker goes bankrupt'],
  sport: ['rugby club names coach', 'marathon athlete dies'],
  technology: ['startup makes browser', 'ransomware causes software outage'],
  science: ['astronomers map comet', 'telescope destroyed'],
  health: ['nurses get clinical training', 'cholera patients in crisis'],
};
const SYLLABLES = ['kar', 'vel', 'dun', 'osk', 'bri', 'tam', 'lor', 'zen', 'fal', 'mur'];

function draw(percents, random) {
  let left = random() * 100;
  return Object.keys(percents).find((name) => {
    left -= percents[name];
    return left < 0;
  });
}

function freshStory(hour, random, grimShare) {
  const name = () => `A${Array.from({ length: 4 }, () => SYLLABLES[Math.floor(random() * SYLLABLES.length)]).join('')}`;
  const topic = draw(SUPPLY, random);
  const title = `${name()} ${EVENTS[topic][Number(random() < grimShare)]} in ${name()}, ${name()} and ${name()}`;
  // The plentiful topics are also the widely reported ones, so the editor's own ranking skews further.
  const isWidelyReported = random() < (SUPPLY[topic] >= SUPPLY.business ? 0.4 : 0.1);
  const outlets = random() < 0.002 ? 12 : isWidelyReported ? 3 : 1;
  const reports = Array.from({ length: outlets }, () => draw(OUTLETS, random)).map((outlet, n) => ({
    ...{ key: `${title} ${n}`, url: '', lead: '', summary: '', topic: null },
    title,
    outlet,
    publisher: outlet,
    datedAt: hour * HOUR_MS,
  }));
  return { reports, outlets, hour, topic };
}

function choose(stories, recent, rules, hour) {
  const wanted = wantedTopics(recent, rules);
  const now = hour * HOUR_MS;
  const reports = stories.flatMap((story) => story.reports);
  const placements = new Map(reports.map(({ key, title }) => [key, { storyId: title, developmentId: title }]));
  const news = followNews({ reports, posts: [], placements, now });
  const { entries } = shortlist(
    { news, open: new Set(placements.keys()), checkTold: createToldCheck(news), verdicts: new Map() },
    {
      ...rules,
      selectivity: 'normal',
      maxAgeHours: 24,
      now,
      topics: DEFAULT_TOPICS,
      keywords: [],
      wantedTopics: wanted,
      shares: new Map(),
    },
  );
  const storyOf = ({ sources }) => stories.find(({ reports }) => reports.includes(sources[0]));
  // A story's reports here are word for word the same, which would count as one outlet.
  const candidates = entries.map((entry, index) => ({
    ...entry.candidate,
    id: `${index}`,
    outlets: storyOf(entry).outlets,
  }));
  const offers = selectCandidates({ candidates, wantedTopics: wanted }, DEFAULT_TOPICS)
    .map((choice) => ({
      ...choice,
      story: storyOf(entries[choice.id]),
    }))
    .map((choice) => ({ ...choice, outlets: choice.story.reports.map(({ outlet }) => outlet) }));
  return balance(offers, recent, rules).ranked[0];
}

/** A cycle every hour. Posts come back newest first. */
function simulate({ rules = RULES, seed = 1, hours = MONTH_HOURS, grimShare = 0.55 }) {
  const random = seededRandom(seed);
  const posts = [];
  let stories = [];
  for (let hour = 0; hour < hours; hour++) {
    stories = [
      ...stories.filter((story) => story !== posts[0]?.story && hour - story.hour < STORY_LIFE_HOURS),
      ...Array.from({ length: NEW_STORIES_AN_HOUR }, () => freshStory(hour, random, grimShare)),
    ];
    const recent = posts.slice(0, MIX_WINDOW_POSTS).map((post) => ({ ...post, ageHours: hour - post.hour }));
    const choice = choose(stories, recent, rules, hour);
    if (!choice) continue;
    const overused = overusedOutlets(recent, rules);
    const outlet = choice.outlets.find((name) => !overused.has(name)) ?? choice.outlets[0];
    const { topic, reports } = choice.story;
    posts.unshift({ ...choice, hour, outlet, title: reports[0].title, lead: '', trueTopic: topic });
  }
  return posts;
}

function percent(posts, field, value) {
  return (100 * posts.filter((post) => post[field] === value).length) / posts.length;
}

test('follows the skewed supply without rules', () => {
  const posts = simulate({ rules: OFF, hours: 7 * 24 });
  expect(percent(posts, 'trueTopic', 'politics')).toBeGreaterThan(45);
  expect(percent(posts, 'trueTopic', 'science')).toBeLessThan(5);
  expect(percent(posts, 'outlet', 'a')).toBeGreaterThan(40);
});

test('lands within 5 points of every target over a month', { timeout: 120_000 }, () => {
  const posts = simulate({});
  for (const [topic, target] of Object.entries({ ...TARGETS, sport: 10 })) {
    expect(Math.abs(percent(posts, 'trueTopic', topic) - target), topic).toBeLessThan(5);
  }
  expect(percent(posts, 'outlet', 'a')).toBeLessThan(32);
  expect(percent(posts, 'major', true)).toBeGreaterThan(0);
  expect(posts.length).toBeGreaterThan(MONTH_HOURS * 0.95);

  const fourthGrim = posts.filter((_, n) => percent(posts.slice(n, n + 4), 'tone', 'negative') === 100 && posts[n + 3]);
  const unexcused = fourthGrim.filter((post) => !post.major && post.hour - posts[posts.indexOf(post) + 1].hour < 2);
  expect(unexcused).toEqual([]);
});

test('still posts every two hours through days of nothing but grim news', () => {
  const posts = simulate({ hours: 72, grimShare: 1 });
  expect(Math.max(...posts.slice(1).map((post, n) => posts[n].hour - post.hour))).toBe(2);
  expect(posts[0].hour).toBeGreaterThanOrEqual(70);
});
