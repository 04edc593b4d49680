import { expect, test } from 'vitest';
import { shortened } from '../../../src/editor/built-in/trimming.ts';

const MAIN = 'Port Ellery will build a tidal barrier across the River Senn to shield 11,870 homes from floods';
const ROOM = MAIN.length + 20;

test.each([
  ['a last clause', ', ending ten years of argument over the plan.', '.'],
  ['two clauses', ', which struck twice last year, prompting calls for action.', '.'],
  ['a clause, but not whose claim it is', ', ending ten years of argument, officials said.', ', officials said.'],
  ['nothing that fits', ', as planned.', ', as planned.'],
])('drops %s', (_name, ending, kept) => {
  expect(shortened(MAIN + ending, ROOM, 'en')).toBe(MAIN + kept);
});

test.each([
  ['a condition', ', with work to start only if the bank lends the money.'],
  ['a denial', ', which the mayor denies having agreed to.'],
  ['an attribution inside the clause', ', as the opposition has claimed for months.'],
  ['the main clause', ', which struck twice, has been put off again.'],
  ['a list', ', storms, high tides and other dangers.'],
  ['a quotation', ' and "the sea, which we fear above all else".'],
  ['a sentence with no clauses', ' and from the storms of many winters to come.'],
])('will not cut %s', (_name, ending) => {
  expect(shortened(MAIN + ending, ROOM, 'en')).toBeUndefined();
});

test('will not leave a preamble without its main clause', () => {
  expect(shortened(`Although ${MAIN}, as many as 400 families plan to leave.`, ROOM, 'en')).toBeUndefined();
});

test('will not leave a stub', () => {
  expect(shortened(`The council, which ${'sat and '.repeat(20)}voted.`, ROOM, 'en')).toBeUndefined();
});
