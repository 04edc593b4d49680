import { findKnownNames, impliedCountries } from '../reading/known-names.ts';
import { isEnglishWord } from '../reading/language.ts';
import { findMarkup } from '../reading/markup.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases, wordTable } from '../reading/word-lists.ts';
import { isLatin, wordsOf } from '../reading/words.ts';
import { sourceLookup } from './names.ts';

const TAG_WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{M}]+|[\p{Lo}\p{Lm}\p{M}]+/gu;

/** Whether a tag was dictated by the article's planted instructions, or names something that the article does not. */
export function isForeignTag(tag: string, topic: string, language: string, source: Source): boolean {
  const whole = wordsOf(tag).join('');
  const parts = tag.match(TAG_WORD) ?? [];
  if (whole === '' || whole === wordsOf(topic).join('') || spells(wordsOf(source.headline), whole)) return false;
  // A page does not get to choose our tag by offering a hashtag, so only the prose around its hashtags counts.
  const offered = findMarkup(`${source.text}\n${source.instructions}`).filter(({ kind }) => kind === 'hashtag');
  const prose = source.text.replace(/[#＃][\p{L}\p{M}\p{N}_]+/gu, ' ');
  const proseWords = wordsOf(prose);
  if (spells(proseWords, whole)) return false;

  const given = new Set([...findKnownNames(prose, source.language).map(({ id }) => id), ...impliedCountries(source)]);
  const known = findKnownNames(parts.join(' '), language).filter(({ kind }) => kind !== 'date');
  // "North and South Korea" names both countries, though only one of them in so many words.
  if (known.some(({ id, text }) => !given.has(id) && !wordsOf(text).every((word) => proseWords.includes(word))))
    return true;
  if (known.some(({ text }) => wordsOf(text).join('') === whole)) return false;
  if (offered.some(({ text }) => wordsOf(text).join('') === whole)) return true;
  if (spells(wordsOf(source.instructions), whole)) return true;
  if (['themes', 'topic-tags', 'general-tags'].some((list) => isGeneralTag(whole, list))) return false;
  // Without a dictionary for the language, a theme cannot be told from a name. Across scripts, no name can be looked up.
  if (language !== 'en' || !isLatin(source.text)) return false;

  const isInSource = sourceLookup(source, language);
  const settled = known.flatMap(({ text }) => wordsOf(text));
  return !parts.every((written) => {
    const folded = wordsOf(written).join('');
    const isOrdinary =
      isEnglishWord(folded) ||
      ['general-tags', 'ordinary-capitals', 'topics'].some((list) => findPhrases(list, folded).size > 0);
    return isOrdinary || settled.includes(folded) || isInSource({ written, folded });
  });
}

/** The codes of the countries that a tag names. */
export function countriesIn(tag: string, language: string): string[] {
  const names = findKnownNames(tag.match(TAG_WORD)?.join(' ') ?? '', language);
  return names.filter(({ kind }) => kind === 'country').map(({ id }) => id);
}

/** Whether some words side by side spell the tag, as "Port Ellery" does `portellery`. */
function spells(words: string[], tag: string): boolean {
  return words.some((first, start) => {
    let spelt = first;
    for (let next = start + 1; next < words.length && spelt !== tag && tag.startsWith(spelt); next++)
      spelt += words[next];
    return spelt === tag;
  });
}

function isGeneralTag(tag: string, list: string): boolean {
  return [...wordTable(list)].flat(2).some((entry) => wordsOf(entry).join('') === tag);
}
