import { describe, expect, test } from 'vitest';
import { splitWords, stemOf } from '../../src/stories/words.ts';

const stems = (text) => splitWords(text).flatMap((word) => stemOf(word) ?? []);

describe('words', () => {
  test.each([
    ['endings and letter case', 'Floods CLOSED bridges', 'flooding closes bridge'],
    ['accents', 'Río Calmo, Économie', 'Rio Calmo, Economie'],
    ['combining accents', 'e\u0301te\u0301 a\u0300 Orle\u0301ans', 'été à Orléans'],
    ['possessives', 'Revik’s trial', 'Revik trial'],
    ['a country and its adjective', 'Veldorian', 'Veldoria'],
    ['separators in figures', '4,000 and 6.4', '4.000 und 6,4'],
    ['full-width characters', '震度５ ＡＢＣ', '震度5 ABC'],
    ['Russian cases', 'в Верхнеозёрске', 'Верхнеозерска'],
  ])('ignores %s', (_, one, other) => {
    expect(stems(one)).toEqual(stems(other));
    expect(stems(one)).not.toEqual([]);
  });

  test('drops function words, but not those that mean something in another language', () => {
    expect(stems('the und avec')).toEqual([]);
    expect(stems('son die war')).toEqual(['son', 'die', 'war']);
  });

  test('keeps a decimal apart from the whole number with the same digits', () => {
    expect(stems('6.4 64')).toEqual(['6.4', '64']);
  });

  test.each([
    ['Japanese', '北浜工場を閉鎖', ['北浜', '浜工', '工場', '閉鎖']],
    ['Chinese beside Latin letters', 'Orbix发布手机', ['Orbix', '发布', '布手', '手机']],
    ['Hindi, with its vowel signs', 'भारी बारिश', ['भारी', 'बारिश']],
  ])('splits %s', (_, text, words) => {
    expect(splitWords(text)).toEqual(words);
  });
});
