import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitSentences } from '../../../src/editor/reading/sentences.ts';

test.each([
  ['a title', 'en', ['Dr. Bello met Sen. Rusk.', 'They talked.']],
  ['U.S. inside a sentence', 'en', ['The U.S. Senate voted at 3 p.m. on Nov. 4.']],
  ['U.S. at the end of one', 'en', ['It is sold in the U.S.', 'The price is $3.50.']],
  ['initials', 'en', ['Ida J. A. Renn won.', 'Nobody objected.']],
  ['No. before a number, and as a word', 'en', ['She is No. 1 now.', 'He said no.', 'Talks ended.']],
  ['a closing quotation mark', 'en', ['She said "we won."', 'Fans cheered!']],
  ['a question inside a quotation', 'en', ['"Why?" she asked.']],
  ['a dateline', 'en', ['Dalton, Ill. — Rovers won.']],
  ['a name in capitals', 'en', ['The Orbix ID. ROAMER is a van.', 'It is sold in the UK.', 'Vans are popular.']],
  ['a slogan', 'en', ['The “Stop. Look. Listen.” campaign is over.', 'It failed.']],
  ['a German ordinal', 'de', ['Am 3. Oktober beginnt der Bau.', 'Er dauert lange.']],
  ['Hindi', 'hi', ['पुल खुल गया।', 'लोग खुश हैं।']],
])('finds the sentences around %s', (_name, language, sentences) => {
  expect(splitSentences(sentences.join(' '), language)).toEqual(sentences);
});

test('splits text without spaces, but not at the end of a quotation', () => {
  expect(splitSentences('橋が開通した。市長は「うれしい。」と述べた。', 'ja')).toEqual([
    '橋が開通した。',
    '市長は「うれしい。」と述べた。',
  ]);
});

test('loses nothing but white space', () => {
  const piece = fc.oneof(fc.constantFrom('. ', 'U.S. ', '。', '?" ', 'Dr. ', 'The'), fc.string({ unit: 'grapheme' }));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const text = pieces.join('');
      expect(splitSentences(text, 'en').join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
    }),
    { seed: 7 },
  );
});
