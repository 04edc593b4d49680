import { describe, expect, test } from 'vitest';
import { balance, MIX_WINDOW_POSTS, overusedOutlets, wantedTopics } from '../../src/cycle/select/mix.ts';

const OFF = { topicShares: {}, maxOutletShare: 100, maxGrimStreak: 0, topicWeights: {} };

function posts(count, fields) {
  return Array(count).fill({ topic: 'world', tone: 'neutral', outlet: 'a.example', ageHours: 0.5, ...fields });
}

function story(topic, fields) {
  return { topic, tone: 'neutral', major: false, outlets: ['a.example'], ...fields };
}

function order(ranked, recent, rules) {
  return balance(ranked, recent, { ...OFF, ...rules }).ranked.map(({ topic }) => topic);
}

describe('wantedTopics', () => {
  const recent = [
    ...posts(14, { topic: 'politics' }),
    ...posts(4, { topic: 'science' }),
    ...posts(2, { topic: 'art' }),
  ];

  test.each([
    ['nothing without targets', {}, {}, []],
    ['the furthest below first', { politics: 30, science: 30, health: 40 }, {}, ['health', 'science']],
    ['unnamed topics when the named take too much', { politics: 20 }, {}, ['science', 'art']],
    ['no topic with a share of 0', { health: 0, politics: 90 }, {}, ['politics']],
    ['by proportion when shares pass 100', { politics: 100, science: 100 }, {}, ['science']],
    ['a topic that feedback lifts', { politics: 72, science: 19, art: 9 }, { science: 1.2 }, ['science', 'politics']],
  ])('wants %s', (_, topicShares, topicWeights, wanted) => {
    expect(wantedTopics(recent, { ...OFF, topicShares, topicWeights })).toEqual(wanted);
  });

  test('ignores posts of unknown topic and posts past the window', () => {
    const history = [...posts(MIX_WINDOW_POSTS - 1, { topic: null }), ...posts(1), ...posts(50, { topic: 'science' })];
    expect(wantedTopics(history, { ...OFF, topicShares: { world: 50, science: 50 } })).toEqual(['science']);
  });
});

describe('topics', () => {
  const ranked = [story('world'), story('science'), story('constructor')];

  test.each([
    ["keeps the editor's order with no rules", {}, ['world', 'science', 'constructor']],
    ['moves up a topic that is owed posts', { topicShares: { science: 50 } }, ['science', 'world', 'constructor']],
    ['puts a share of 0 last', { topicShares: { world: 0 } }, ['science', 'constructor', 'world']],
    ['lets slight feedback pass', { topicWeights: { science: 1.05 } }, ['world', 'science', 'constructor']],
    ['nudges by clear feedback', { topicWeights: { world: 0.9, science: 1.2 } }, ['science', 'world', 'constructor']],
  ])('%s', (_, rules, expected) => {
    expect(order(ranked, posts(20), rules)).toEqual(expected);
  });

  test('lets nothing pass a major story or hold it back', () => {
    const major = story('world', { major: true, tone: 'negative' });
    const rules = { topicShares: { science: 90 }, maxGrimStreak: 1, maxOutletShare: 10 };
    const science = story('science', { outlets: ['b.example'] });
    expect(order([major, science], posts(20, { tone: 'negative' }), rules)).toEqual(['world', 'science']);
  });
});

describe('the outlet limit', () => {
  const rules = { ...OFF, maxOutletShare: 30 };
  const recent = [...posts(8), ...['b', 'c', 'd'].flatMap((name) => posts(4, { outlet: `${name}.example` }))];

  test('names the outlets that have had their share', () => {
    expect(overusedOutlets(recent, rules)).toEqual(new Set(['a.example']));
    expect(overusedOutlets(posts(2), rules).size).toBe(0);
    expect(overusedOutlets(posts(100), OFF).size).toBe(0);
  });

  test('holds a story only when no other outlet has it', () => {
    const [only, shared] = [story('world'), story('science', { outlets: ['a.example', 'b.example'] })];
    expect(balance([only, shared], recent, rules)).toEqual({
      ranked: [shared],
      held: [{ choice: only, reason: expect.stringMatching(/a\.example.*30%/) }],
    });
  });

  test('does not slow a bot with one feed', () => {
    expect(order([story('world')], posts(100), rules)).toEqual(['world']);
  });

  test('asks two outlets only to take turns', () => {
    const ranked = [story('world'), story('science', { outlets: ['b.example'] })];
    expect(order(ranked, [...posts(11), ...posts(10, { outlet: 'b.example' })], rules)).toEqual(['science']);
  });
});

describe('the limit on grim stories', () => {
  const ranked = [story('world', { tone: 'negative' }), story('science')];
  const grim = (count, ageHours = 0.5) => posts(count, { tone: 'negative', ageHours });

  test.each([
    ['allows one below the limit', grim(2), ['world', 'science']],
    ['holds one at the limit', grim(3), ['science']],
    ['starts again after other news', [...grim(1), ...posts(1), ...grim(9)], ['world', 'science']],
    ['only puts it last after two quiet hours', grim(3, 2), ['science', 'world']],
    ['allows a first post', [], ['world', 'science']],
  ])('%s', (_, recent, expected) => {
    expect(order(ranked, recent, { maxGrimStreak: 3 })).toEqual(expected);
  });
});
