import { expect, test } from 'vitest';
import { clipUntil, wrap, wrapEvenly } from '../../src/compose/line-breaks.ts';

const measure = (text) => text.length;

test.each([
  ['at spaces', 'Ferry fares rise in May', ['Ferry fares', 'rise in May']],
  ['after a hyphen', 'Long all-night vote', ['Long all-', 'night vote']],
  ['around a name with a number', 'Many COVID-19 cases', ['Many', 'COVID-19', 'cases']],
  ['inside a word wider than a line', 'Donaudampfschiff', ['Donaudampfs', 'chiff']],
])('wraps %s', (_, text, lines) => {
  expect(wrap(text, 11, measure)).toEqual(lines);
});

test('leaves no stray word on the last line', () => {
  expect(wrapEvenly('Ferry fares rise in May', 20, measure)).toEqual(['Ferry fares', 'rise in May']);
});

test('clips to the longest opening that fits', () => {
  expect(clipUntil('Ferry fares rise in May', (text) => text.length < 15)).toBe('Ferry fares…');
});
