import { expect, test } from 'vitest';
import { scoreTimeline } from '../../../src/eval/backtest/score.ts';
import { HOUR_MS } from '../../../src/runtime/clock.ts';

const ITEMS = Object.entries({
  quake: [0, 'news', 'quake', 1, 3],
  quakeAgain: [1, 'news', 'quake', 1, 3],
  toll: [5, 'news', 'quake', 2, 3],
  rescue: [9, 'news', 'quake', 3, 2],
  voteAhead: [0, 'preview', 'vote', 1, 3],
  vote: [2, 'news', 'vote', 1, 3],
  walled: [2, 'news', 'scoop', 1, 3],
  late: [19, 'news', 'coup', 1, 3],
  fete: [3, 'news'],
}).map(([key, [hour, kind, story, development, weight]]) => ({
  item: { key, title: key, url: key, outlet: key, datedAt: hour * HOUR_MS },
  label: { kind, story, development, weight },
}));

function score(hours, items = ITEMS) {
  const posts = Object.entries(hours).map(([key, hour]) => ({ at: hour * HOUR_MS, item: { key } }));
  return scoreTimeline({ posts, isLinkable: ({ key }) => key !== 'walled' }, items, [0, 20 * HOUR_MS]);
}

test('marks each post, and counts only what could have been told', () => {
  const { marks, figures, missed } = score({ quake: 1, fete: 4, voteAhead: 6, quakeAgain: 7, toll: 8 });
  expect(marks).toEqual([['good'], ['minor'], ['not news', 'outdated'], ['repeat', 'outdated'], ['good']]);
  expect(figures).toEqual({
    told: 2 / 3,
    updates: 0.5,
    worth: 0.4,
    repeats: 0.2,
    notNews: 0.2,
    outdated: 0.4,
    delay: 2,
  });
  expect(missed.map(({ title }) => title)).toEqual(['rescue', 'vote']);
});

test('a later development tells the earlier ones too', () => {
  expect(score({ rescue: 10, vote: 11 }).figures).toMatchObject({ told: 1, updates: null });
});

test('days without labels have no score', () => {
  expect(
    score(
      { quake: 1 },
      ITEMS.map(({ item }) => ({ item, label: {} })),
    ),
  ).toBeUndefined();
});
