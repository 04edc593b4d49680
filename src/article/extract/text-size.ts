const DENSE_SCRIPTS = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]+/gu;

/** About how many Latin characters say as much as one Chinese, Japanese or Korean one. */
const DENSE_CHARACTER_WEIGHT = 2.5;

/** How much a text says, in Latin characters. Counting words would call any text without spaces short. */
export function textSize(text: string): number {
  const dense = text.length - text.replace(DENSE_SCRIPTS, '').length;
  return text.length + dense * (DENSE_CHARACTER_WEIGHT - 1);
}
