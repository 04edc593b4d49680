import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_TOPICS } from '../../../src/editor/built-in/classify.ts';
import { selectCandidates } from '../../../src/editor/built-in/select.ts';
import { ratedSelection } from '../../../src/eval/rated-selection.ts';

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
  return selectCandidates(ratedSelection({ candidates, recent: [], wantedTopics: [], ...rest }), DEFAULT_TOPICS);
}

const ids = (choices) => choices.map(({ id }) => id);

test.each([
  ['more outlets', { outlets: 3 }],
  ['fresher news', { ageHours: 1 }],
  ['more shares', { shares: 40 }],
  ['more impact', { title: 'Earthquake kills 400 in Orme' }],
])('prefers %s', (_name, better) => {
  expect(select([{ ageHours: 12 }, { title: 'Orme gets a new quay', ageHours: 12, ...better }])[0].id).toBe('s1');
});

test.each([
  'Is Holm getting a new quay?',
  'The case for a quay at Holm',
  '7 great things about quays',
  'Review: The Quay',
  'Holm quay: live updates',
  'Why harbour walls keep falling down',
])('puts "%s" from three outlets behind a lone news report', (title) => {
  expect(select([{ title, outlets: 3 }, { title: 'Orme parliament approves free clinics' }])[0].id).toBe('s1');
});

test.each([
  'Your horoscope for May',
  'Quiz: name the river',
  'The best kettle deals',
  '---',
  'Opinion: Holm needs a quay',
  'Holm quay collapse – live',
  'Kommentar: Holm braucht einen Kai',
  'Horoskop: So wird der Mittwoch',
  'How to paint a boat',
  '12 Tips to Sleep Well',
  'The Best Tents for Every Trip',
])('is silent when all it has is "%s"', (title) => {
  expect(select([{ title, outlets: 9 }])).toEqual([]);
});

test.each([
  'Quiz show host dies at 80',
  'Opinion poll puts Farrant ahead',
  'Carmaker to close two plants',
  'Council extends library hours',
  'Holm får ny kai',
  '北浜市に新しい橋',
  'افتتاح جسر جديد',
])('keeps the lone story "%s"', (title) => {
  expect(select([{ title }])).toHaveLength(1);
});

test('posts a result from a feed on sport, but not from one on world news', () => {
  const result = {
    title: 'Rovers beat City 2-1 to reach cup final',
    summary: 'A late goal from the striker won the match.',
  };
  expect(select([{ ...result, feedTopic: 'sport' }])).toHaveLength(1);
  expect(select([{ ...result, feedTopic: 'world' }])).toEqual([]);
});

test('leaves out what a recent post has told', () => {
  const recent = [{ id: 'p1', title: 'Karsu earthquake kills dozens', lead: '', ageHours: 3 }];
  expect(ids(select([{ title: 'Dozens killed in Karsu earthquake', outlets: 9 }, {}], { recent }))).toEqual(['s1']);
});

/** A candidate with its rating given. */
const rated = (id, score, fields = {}) => ({
  ...{ ...PLAIN, id, title: id, brokeHoursAgo: 2, follows: null },
  ...fields,
  rating: { score, mustChance: fields.mustChance ?? 0, objection: null },
});
const choose = (candidates, wantedTopics = []) => selectCandidates({ candidates, wantedTopics }, DEFAULT_TOPICS);

test('the best story on a wanted topic keeps a place among bigger news', () => {
  const science = [rated('lesser', 1, { feedTopic: 'science' }), rated('best', 2, { feedTopic: 'science' })];
  const candidates = [...Array.from({ length: 12 }, (_, n) => rated(`big ${n}`, 5)), ...science];
  expect(choose(candidates, ['science']).at(-1).id).toBe('best');
  expect(choose(candidates).map(({ topic }) => topic)).not.toContain('science');
});

test.each([
  [true, { mustChance: 0.8, outlets: 6 }],
  [false, { mustChance: 0.8, outlets: 2 }],
  [false, { mustChance: 0.8, outlets: 9, brokeHoursAgo: 20 }],
  [false, { mustChance: 0.2, outlets: 9 }],
  [true, { mustChance: 0.2, outlets: 20 }],
])('major is %s for %j', (major, fields) => {
  expect(choose([rated('news', 1, fields)])[0].major).toBe(major);
});

test('gives the same ten whatever the order of candidates', () => {
  const candidates = Array.from({ length: 14 }, (_, index) => rated(`c${index}`, index % 3));
  const expected = choose(candidates);
  expect(expected).toHaveLength(10);
  fc.assert(
    fc.property(fc.shuffledSubarray(candidates, { minLength: candidates.length }), (shuffled) => {
      expect(choose(shuffled)).toEqual(expected);
    }),
    { seed: 5, numRuns: 30 },
  );
});
