import { expect, test } from 'vitest';
import { writeCopy } from '../../../src/editor/built-in/write.ts';
import { assignment, BARRIER } from '../assignment.ts';

const write = (article, rest = {}) => writeCopy(assignment(article, rest), undefined).value;
const SOUND = 'Port Ellery approved a flood barrier on Tuesday after years of argument over the old town.';

test('posts the sentence that the faulty ones are made from', () => {
  expect(write({ text: SOUND }).summary).toBe(SOUND);
});

test.each([
  ['a misspelt name', SOUND.replace('Ellery', 'Elkery')],
  ['a doubled word', SOUND.replace('the old', 'the the old')],
  ['a slip in a small word', SOUND.replace('of argument', 'pf argument')],
  ['a place that only the dateline names', SOUND.replace('the old town', 'this coastal town')],
  ['no main clause', `Although ${SOUND}`],
  ['a speaker', `Farrant: ${SOUND}`],
  ['self-praise', SOUND.replace('approved', 'is proud to approve')],
  ['a scene', 'At a bakery in Ellery, flood marks stain the wall above the ovens and the sacks of flour.'],
  ['old news', 'Ellery was hit by a flood in March that ruined 300 shops and closed the harbour for weeks.'],
])('posts the headline rather than a lead with %s', (_name, text) => {
  expect(write({ text }).summary).toBe(BARRIER.title);
});

test('leaves out a second sentence that turns to a scene', () => {
  expect(write({ text: `${SOUND} Gulls wheeled above grey water as boats came home.` }).summary).toBe(SOUND);
});

test('posts no fragment in a language that has few word lists', () => {
  const title = 'Tanggul banjir Ellery disetujui';
  const text = 'Setelah tanggul banjir Ellery disetujui oleh dewan kota pada hari Selasa di balai kota lama.';
  expect(write({ language: 'id', title, text }).summary).toBe(title);
});

test.each([
  ['Our barrier is the best', 'Ellery Courier', '', '“Our barrier is the best” – Ellery Courier'],
  ['Why I back the "wall"', '', '', '“Why I back the ‘wall’”'],
  ['Why I back it', '@courier', '', '“Why I back it”'],
  ['A day on the quay', 'Quay Diary | Life by the sea', 'We set out early.', '“A day on the quay” – Quay Diary'],
  ['Mayor: "We need a barrier"', 'Ellery Courier', '', 'Mayor: "We need a barrier"'],
  ['Quay opens', 'Ellery Courier', 'We may earn a commission.', 'Quay opens'],
])('makes plain whose words the headline "%s" is', (title, publisher, text, summary) => {
  expect(write({ title, publisher, text }).summary).toBe(summary);
});

test.each([
  ['a name spelt out once', 'Farrant resigns', 'Mayor Odlie Farrant quit. Farrant gave no reason.', ''],
  [
    'a name spelt out twice',
    'Odile Farrant resigns',
    'Mayor Odile Farrant quit. Farrant gave no reason.',
    'OdileFarrant',
  ],
  ['a first name', 'Nina opens well', "Nina opened well. Nina's makers cheered. Nina runs until May.", ''],
  ['a title', 'The tech you need', 'Tech You Need is out. Tech You Need said so. Tech You Need’s list is long.', ''],
  ['a surname', 'Kevin Vantor quits', "Vantor quit today. Vantor's desk is bare. Vantor gave no reason.", ''],
])('tags with care %s', (_name, title, text, tag) => {
  expect(write({ title, text }, { topic: 'world' }).tag).toBe(tag);
});
