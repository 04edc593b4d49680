import { expect, test } from 'vitest';
import { FIT, fitsOnBeat } from '../../../src/editor/beat/beat.ts';
import { marksOf } from '../../../src/editor/beat/marks.ts';
import { followNews } from '../../../src/stories/news.ts';
import { QUAKE, TRIAL, unrelatedTexts } from '../../stories/news.ts';

function standings(texts, settings, isFromBeatFeed = () => false) {
  const reports = texts.map((text, at) => ({
    url: '',
    topic: null,
    ...text,
    key: `${at}`,
    outlet: `${at}`,
    datedAt: 0,
  }));
  const found = fitsOnBeat(followNews({ reports, posts: [], now: 0 }), { keywords: [], ...settings }, isFromBeatFeed);
  return reports
    .map(({ key }) => found.get(key))
    .map((fit) => (fit >= FIT.on ? 'on' : fit >= FIT.touches ? 'doubtful' : 'off'));
}

const RULES = {
  title: 'Kestria passes law on AI in hiring',
  lead: 'Employers must say when software ranks applicants.',
};
const PASSING = {
  title: 'Grocer Tolvane raises its dividend',
  lead: 'The chain sold more fruit, bread and frozen meals in the spring than in any season since it opened its first shop by the harbour, and is trying AI.',
};

test.each([
  [
    'Artificial intelligence: models and chips',
    { subjects: ['Artificial intelligence'], aspects: ['models', 'chips'] },
  ],
  ['News about the city of Brask', { subjects: ['Brask'], scope: [] }],
  ['Lokale Nachrichten aus Brask und Umgebung', { subjects: ['Brask'] }],
  ['Electric cars and trains in Kestria', { subjects: ['Electric cars', 'trains'], scope: ['Kestria'] }],
  ['Climate, the environment and extreme weather', { themes: ['Climate', 'Weather'], topics: ['environment'] }],
  ['Hurricanes', { themes: [] }],
  ['Local news: Brask, Tarvos', { subjects: ['Brask', 'Tarvos'], aspects: [] }],
])('the sentence "%s" is read', (sentence, marks) => {
  expect(marksOf(sentence, [])).toMatchObject(marks);
});

test.each([
  { beat: 'artificial intelligence only' },
  { beat: 'Artificial intelligence: models, companies and policy' },
  { keywords: ['AI'] },
])('a sentence or a keyword works alone: %o', (settings) => {
  expect(standings([RULES, QUAKE, TRIAL], settings)).toEqual(['on', 'off', 'off']);
});

test('among many reports, a passing mention is only doubtful', () => {
  const [rules, passing] = standings([RULES, PASSING, ...unrelatedTexts(300)], { keywords: ['AI'] });
  expect([rules, passing]).toEqual(['on', 'doubtful']);
});

test('a name that the beat’s reports keep using marks the beat', () => {
  const named = ['tutors pupils', 'drafts contracts', 'reads scans', 'sorts parcels', 'writes music', 'maps reefs'].map(
    (deed) => ({ title: `Quorvex AI ${deed}`, lead: '' }),
  );
  const texts = [{ title: 'Quorvex halts sales', lead: '' }, ...unrelatedTexts(100)];
  expect(standings(texts, { keywords: ['AI'] })[0]).toBe('off');
  expect(standings([...texts, ...named], { keywords: ['AI'] })[0]).toBe('on');
});

test('a subject counts only within its scope', () => {
  const texts = [
    'Kestria bans old diesel trains from its tunnels',
    'Valdora orders sleeper trains',
    'Judge in Kestria jails builder for taking bribes',
  ];
  const found = standings([...texts.map((title) => ({ title, lead: '' })), ...unrelatedTexts(300)], {
    beat: 'Trains in Kestria',
  });
  expect(found.slice(0, 3).map((standing) => standing === 'on')).toEqual([true, false, false]);
});

test('a feed that is wholly on the beat, or has it as its topic, needs no word of it', () => {
  expect(standings([TRIAL, QUAKE], { beat: 'Brask' }, ({ key }) => key === '0')).toEqual(['on', 'off']);
  expect(standings([{ ...TRIAL, topic: 'science' }, QUAKE], { beat: 'Science' })).toEqual(['on', 'off']);
});
