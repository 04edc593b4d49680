import type { Source } from '../reading/source.ts';
import { isListed, wordTable } from '../reading/word-lists.ts';

const NAME_PART = /^[\p{Script=Han}\p{Script=Katakana}ー・]+$/u;
/** A name in kanji, family and given together, is seldom longer. */
const MAX_NAME_CHARACTERS = 4;
/** A foreigner's full name, such as イダ・レン. */
const FULL_FOREIGN_NAME = /[\p{Script=Katakana}ー]{2,}(?:・[\p{Script=Katakana}ー]{2,})+/gu;

/** The names in a Japanese summary that its source lacks. With no capitals, a name is known by the word after it: 氏, 市. */
export function ungroundedJapaneseNames(summary: string, source: Source): string[] {
  const [text, given] = [summary.normalize('NFKC'), source.text.normalize('NFKC')];
  const segments = [...new Intl.Segmenter('ja', { granularity: 'word' }).segment(text)];
  const suffixes = wordTable('japanese-names').get('suffix') ?? [];
  const marked = segments.flatMap(({ index, segment }, at) => {
    if (!suffixes.some((suffix) => suffix.startsWith(segment) && text.startsWith(suffix, index))) return [];
    const parts: string[] = [];
    for (const { segment: part } of segments.slice(0, at).reverse()) {
      const isOrdinary = isListed('japanese-names', 'ordinary', part) || suffixes.includes(part);
      if (isOrdinary && parts.length === 0) continue;
      if (isOrdinary || !NAME_PART.test(part) || parts.join('').length >= MAX_NAME_CHARACTERS) break;
      parts.unshift(part);
    }
    // A name that the dictionary lacks comes apart into single characters, which are put together again.
    const pieces = parts.join(' ').replace(/(?<=(?:^| )\S) (?=\S(?: |$))/g, '');
    return pieces.split(/[ ・]/).every((piece) => given.includes(piece)) ? [] : [parts.join('')];
  });
  const foreign = (text.match(FULL_FOREIGN_NAME) ?? []).filter(
    (name) => !name.split('・').some((part) => given.includes(part)),
  );
  return [...marked, ...foreign];
}
