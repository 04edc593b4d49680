import { expect, test } from 'vitest';
import { createExclusion } from '../../../src/editor/beat/exclusion.ts';
import { createPhraseFinder } from '../../../src/editor/beat/phrases.ts';

const has = (phrase, text, isEnglish = true) => createPhraseFinder([phrase])(text, isEnglish).size > 0;

test.each([
  ['murder', 'Two men were murdered'],
  ['gambling', 'Gamblers lose their appeal'],
  ['celebrity', 'Celebrities flock to the island'],
  ['politics', 'A political row'],
  ['vaping', 'Vapes are banned'],
  ['ferries', 'The last ferry'],
  ['trade', 'Shares were traded'],
  ['war', 'Wars of the century'],
  ['elections', 'ELECTION DAY'],
  ['heatwave', 'Two heat waves in a month'],
  ['heat wave', 'The heatwave ends'],
  ['data centre', 'A data-centre boom'],
  ['royal family', 'The royal family’s estate'],
  ['AI', 'An A.I.-made film'],
  ['ai', 'New AI rules'],
  ['EV', 'Cheaper EVs'],
  ['Russia', 'Russian ports close'],
  ['cafe', 'The café reopens'],
  ['C++', 'A new C++ standard'],
  ['地震', '東京で地震が発生'],
])('%s is found in "%s"', (phrase, text) => {
  expect(has(phrase, text)).toBe(true);
});

test.each([
  ['AI', 'Aid reaches the air base, officials said'],
  ['war', 'A warm award for a wary warden'],
  ['WHO', 'The man who won'],
  ['renewable', 'Renewed fighting'],
  ['policy', 'Police arrive'],
  ['celebrity', 'Fans celebrate'],
  ['sport', 'Transport strike delays passports'],
  ['royal family', 'A family of royal descent'],
  ['C++', 'Vitamin C is in demand'],
  ['.*', 'Anything at all'],
])('%s is not found in "%s"', (phrase, text) => {
  expect(has(phrase, text)).toBe(false);
});

test.each([
  ['Wahl', 'Die Wahlen sind vorbei', true],
  ['Unfall', 'Zwei Verkehrsunfälle am Morgen', true],
  ['Klima', 'Mehr Geld für Klimaschutz', true],
  ['elección', 'Las elecciones de mayo', true],
  ['война', 'Конец войны', true],
  ['Sport', 'Der Transport stockt', false],
])('outside English, %s in "%s": %s', (phrase, text, found) => {
  expect(has(phrase, text, false)).toBe(found);
});

test('an excluded subject is matched as loosely as the language of the text calls for', () => {
  const subjectIn = createExclusion(['crypto', 'Trump']);
  expect(subjectIn({ title: 'Man plays the trumpet on a roof for three days', lead: '' })).toBeUndefined();
  expect(subjectIn({ title: 'Gericht verurteilt den Gründer einer Cryptobörse', lead: '' })).toBe('crypto');
});
