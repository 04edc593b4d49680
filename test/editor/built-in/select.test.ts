import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_TOPICS } from '../../../src/editor/built-in/classify.ts';
import { selectStories } from '../../../src/editor/built-in/select.ts';

const PLAIN = {
  title: 'Holm gets a new quay',
  summary: '',
  publisher: 'Wire',
  outlets: 1,
  shares: 0,
  ageHours: 2,
  feedTopic: null,
};

function select(stories, rest = {}) {
  const candidates = stories.map((story, index) => ({ ...PLAIN, id: `s${index}`, ...story }));
  return selectStories({ candidates, recent: [], wantedTopics: [], ...rest }, DEFAULT_TOPICS);
}

test.each([
  ['more outlets', { outlets: 3 }],
  ['fresher news', { ageHours: 1 }],
  ['more shares', { shares: 40 }],
  ['a concrete development', { title: 'Orme approves a new quay' }],
])('prefers %s', (_name, better) => {
  expect(select([{}, better])[0].id).toBe('s1');
});

test.each([
  ['Is Holm getting a new quay?', 'a question'],
  ['The case for a quay at Holm', 'opinion'],
  ['7 great things about quays', 'a list'],
  ['Review: The Quay', 'a review'],
  ['Holm could get a quay', 'speculation'],
  ['Holm quay: live updates', 'live coverage'],
  ['Why quays crumble', 'an explainer'],
])('ranks "%s" from three outlets below a lone report, and says why', (title, weakness) => {
  const [first, second] = select([{ title, outlets: 3 }, { title: 'Orme opens a clinic' }]);
  expect(first.id).toBe('s1');
  expect(second.reason).toContain(`reads as ${weakness}`);
});

test.each([
  'Your horoscope for May',
  'Quiz: name the river',
  'The best kettle deals',
  '---',
  'Opinion: Holm needs a quay',
  'The Courier view on quays: build them',
  'How to paint a boat',
  '12 Tips to Sleep Well',
  'The Best Tents for Every Trip',
])('leaves out "%s"', (title) => {
  expect(select([{ title, outlets: 9 }])).toEqual([]);
});

test.each([
  'Quiz show host dies at 80',
  'Opinion poll puts Farrant ahead',
  'Best Foods to close two plants',
  "Bank's view on inflation shifts",
  '‘How to Fly’ wins film prize',
  'Holm får ny kai',
  '北浜市に新しい橋',
  'افتتاح جسر جديد',
])('keeps the lone story "%s"', (title) => {
  expect(select([{ title }])).toHaveLength(1);
});

test('a story like a recent post falls behind and is not major', () => {
  const recent = [{ id: 'p1', title: 'Karsu earthquake kills dozens', lead: '', ageHours: 3 }];
  const choices = select([{ title: 'Dozens killed in Karsu earthquake', outlets: 9 }, {}], { recent });
  expect(choices[1]).toMatchObject({
    id: 's0',
    major: false,
    reason: expect.stringContaining('resembles a recent post'),
  });
});

test('a wanted topic wins a close call', () => {
  expect(select([{}, { feedTopic: 'science', ageHours: 3 }], { wantedTopics: ['science'] })[0].id).toBe('s1');
});

test('the best sound story on a wanted topic keeps a place among bigger news', () => {
  const science = [
    { id: 'older', title: 'Astronomers map comet', ageHours: 9 },
    { id: 'best', title: 'Astronomers map asteroid', ageHours: 8 },
    { id: 'doubtful', title: 'Could a comet hit Mars?', outlets: 4 },
  ];
  const stories = [...Array.from({ length: 12 }, () => ({ outlets: 5 })), ...science];
  expect(select(stories, { wantedTopics: ['science'] }).at(-1).id).toBe('best');
  expect(select(stories).map(({ topic }) => topic)).not.toContain('science');
});

test.each([
  [true, { title: 'Earthquake kills 400', outlets: 6 }],
  [false, { title: 'Earthquake kills 400', outlets: 2 }],
  [false, { title: 'Earthquake kills 400', outlets: 9, ageHours: 20 }],
  [false, { title: 'Could an earthquake strike Holm?', outlets: 20 }],
  [false, { outlets: 6 }],
])('major is %s for %j', (major, story) => {
  expect(select([story])[0].major).toBe(major);
});

test('gives the same ten whatever the order of candidates', () => {
  const stories = Array.from({ length: 14 }, (_, index) => ({ id: `c${index}`, outlets: 1 + (index % 3) }));
  const expected = select(stories);
  expect(expected).toHaveLength(10);
  fc.assert(
    fc.property(fc.shuffledSubarray(stories, { minLength: stories.length }), (shuffled) => {
      expect(select(shuffled)).toEqual(expected);
    }),
    { seed: 5, numRuns: 30 },
  );
});
