import { findKnownNames, regionCodes } from './known-names.ts';
import type { Source } from './source.ts';
import { findNames, findPhrases } from './word-lists.ts';

/** A report says where it is set within so many sentences. */
const SETTING_SENTENCES = 3;

/**
 * The codes of the countries that an article implies without naming them: by a state, a city or an adjective, and by
 * its language, since home news seldom names its country. English is too widespread to count once a place is named.
 */
export function impliedCountries({ headline, description, paragraphs, text, language }: Source): string[] {
  const implied = findNames('places', text).map(({ key }) => key);
  if (language !== 'en')
    implied.push(new Intl.Locale(language).maximize().region ?? '', ...findPhrases('demonyms', text).keys());
  const opening = [headline, ...description, ...paragraphs.flat().slice(0, SETTING_SENTENCES)].join('\n');
  const isPlaced =
    findNames('places', opening).length > 0 || findKnownNames(opening, language).some(({ kind }) => kind === 'country');
  return isPlaced ? implied : [...implied, ...(countriesByLanguage().get(language) ?? [])];
}

let speakers: Map<string, string[]> | undefined;

function countriesByLanguage(): Map<string, string[]> {
  if (speakers) return speakers;
  speakers = new Map();
  for (const code of regionCodes()) {
    const { language } = new Intl.Locale(`und-${code}`).maximize();
    speakers.set(language, [...(speakers.get(language) ?? []), code]);
  }
  return speakers;
}
