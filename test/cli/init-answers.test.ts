import { expect, test } from 'vitest';
import { chosenFrom, sourcesIn } from '../../src/cli/init/questions.ts';
import { likelyTimeZone } from '../../src/cli/init/suggestions.ts';
import { languageNamed, timeZoneNamed } from '../../src/config/names.ts';

test.each([
  ['German', 'de'],
  ['deutsch', 'de'],
  ['Francais', 'fr'],
  ['日本語', 'ja'],
  ['pt_br', 'pt-BR'],
  ['yes', undefined],
  ['Kestrian', undefined],
])('the language %s is %s', (written, code) => {
  expect(languageNamed(written)).toBe(code);
});

test.each([
  ['de', 'UTC', 'Europe/Berlin'],
  ['de-AT', 'Etc/UTC', 'Europe/Vienna'],
  ['de', 'Europe/Zurich', 'Europe/Zurich'],
  ['en', 'UTC', 'UTC'],
])('an account in %s, on a machine in %s, is likely in %s', (language, machineZone, zone) => {
  expect(likelyTimeZone(language, machineZone)).toBe(zone);
});

test('a time zone can be named by its city', () => {
  expect(['new york', 'europe/berlin', 'UTC'].map(timeZoneNamed)).toEqual(['America/New_York', 'Europe/Berlin', 'UTC']);
});

test('one answer may hold several addresses and phrases', () => {
  expect(sourcesIn('a.example b.example/rss, heat pumps,https://c.example/?s=1,2')).toEqual([
    'a.example',
    'b.example/rss',
    'heat pumps',
    'https://c.example/?s=1,2',
  ]);
});

test('declining to name sources is not a search for the word', () => {
  expect(['None', 'no', 'skip', 'no fly zones'].map(sourcesIn)).toEqual([[], [], [], ['no fly zones']]);
});

test('sources are chosen all at once or by number', () => {
  expect(['Yes', '', '3, 1'].map((answer) => chosenFrom([...'abc'], answer).join(''))).toEqual(['abc', '', 'ca']);
  expect(() => chosenFrom([...'abc'], '4')).toThrow('from 1 to 3');
});
