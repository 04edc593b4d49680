import { expect, test } from 'vitest';
import { composeCard } from '../../src/compose/card.ts';

const article = {
  url: 'https://courier.example/ferry',
  title: 'Fares rise',
  description: 'Crossings cost more from May.',
  text: 'The harbour board voted.\n\nUnions object.',
};

test("uses the page's own description", () => {
  expect(composeCard(article)).toEqual({ url: article.url, title: 'Fares rise', description: article.description });
});

test.each([' ', 'Fares rise'])('uses the opening when the description is "%s"', (description) => {
  expect(composeCard({ ...article, description }).description).toBe('The harbour board voted. Unions object.');
});

test('cleans and shortens what a page gives', () => {
  const card = composeCard({ ...article, title: '\u202eword '.repeat(9000), description: 'word\n'.repeat(9000) });
  expect(card.title).toBe(`${'word '.repeat(39)}word…`);
  expect(card.description).toBe(`${'word '.repeat(59)}word…`);
});
