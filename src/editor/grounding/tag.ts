import { isEnglishWord } from '../reading/dictionary.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { findMarkup } from '../reading/markup.ts';
import { impliedCountries } from '../reading/places.ts';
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
  // However the request is worded, a page does not get to choose our tag by offering a hashtag.
  const offered = findMarkup(`${source.text}\n${source.instructions}`).filter(({ kind }) => kind === 'hashtag');
  if (offered.some(({ text }) => wordsOf(text).join('') === whole)) return true;
  if (spells(source.words, whole)) return false;
  if (spells(wordsOf(source.instructions), whole)) return true;
  if (['themes', 'topic-tags', 'general-tags'].some((list) => isGeneralTag(whole, list))) return false;

  const given = new Set(
    findKnownNames(source.text, source.language).flatMap(({ id, kind }) => (kind === 'date' ? [] : id)),
  );
  for (const country of impliedCountries(source)) given.add(country);
  const known = findKnownNames(parts.join(' '), language).filter(({ kind }) => kind !== 'date');
  if (known.some(({ id }) => !given.has(id))) return true;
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
