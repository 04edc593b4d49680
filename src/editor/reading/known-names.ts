import type { Source } from './source.ts';
import { findNames, findPhrases, wordTable } from './word-lists.ts';
import { isUnspaced, wordsOf } from './words.ts';

/** A country, region, body, month or weekday, which can be recognised under any of its names. */
interface KnownName {
  id: string;
  kind: 'country' | 'region' | 'body' | 'date';
  /** What a tag would call it. */
  label: string;
}

interface Mention extends KnownName {
  /** As the text has it. */
  text: string;
}

const A_TO_Z = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
/** Codes that name no country: unions, the unknown region, and pseudo-regions for testing. */
const NOT_COUNTRIES = /^(?:E[UZ]|UN|QO|X[AB]|ZZ)$/;
const MAX_NAME_WORDS = 8;
const DEMONYM_ENDINGS = ['an', 'ans', 'ian', 'ians', 'ese', 'i', 'is', 'ish', 'er', 'ers', 'ische', 'ischen'];
const WRITTEN_WORD =
  /\p{Script=Latin}[\p{Script=Latin}\p{M}]*|[\p{Script=Han}\p{Script=Katakana}\p{Script=Hiragana}ー]|[\p{L}\p{M}]+/gu;

const indexes = new Map<string, Map<string, KnownName>>();

/** A report says where it is set within so many sentences. */
const SETTING_SENTENCES = 3;

let speakers: Map<string, string[]> | undefined;

/** What a place's people may be called, by rule: Kenyan, Texan, Iraqis. Most of the forms are no word, and do no harm. */
export function demonymsOf(place: string): string[] {
  const stems = new Set([place, place.replace(/(?:[aeoy]|(?<=...)as)$/, '')]);
  return [`${place}s`, ...[...stems].flatMap((stem) => DEMONYM_ENDINGS.map((ending) => stem + ending))];
}

/** Every pair of letters, whether or not a country has it for its code. */
function regionCodes(): string[] {
  return A_TO_Z.flatMap((first) => A_TO_Z.map((second) => first + second));
}

export function findKnownNames(text: string, language: string): Mention[] {
  const index = indexFor(language);
  const written = text.match(WRITTEN_WORD) ?? [];
  const words = written.map((word) => wordsOf(word).join(' '));
  const mentions: Mention[] = [];
  for (let start = 0; start < words.length; start++) {
    const first = written[start] ?? '';
    // Most languages write their days and months in lower case. In English, "may" and "us" are other words.
    const isLower = /^\p{Ll}/u.test(first);
    if (isLower && language === 'en') continue;
    for (let length = isLower ? 1 : Math.min(MAX_NAME_WORDS, words.length - start); length > 0; length--) {
      const phrase = words.slice(start, start + length).join(' ');
      const name = index.get(phrase);
      const isShortWord = phrase.length <= 2 && first !== first.toUpperCase() && !isUnspaced(first);
      if (!name || isShortWord || (isLower && name.kind !== 'date')) continue;
      mentions.push({ ...name, text: written.slice(start, start + length).join(isUnspaced(first) ? '' : ' ') });
      start += length - 1;
      break;
    }
  }
  return mentions;
}

function indexFor(language: string): Map<string, KnownName> {
  const known = indexes.get(language);
  if (known) return known;
  const index = new Map<string, KnownName>();
  const add = (form: string, name: KnownName) => index.set(wordsOf(form).join(' '), name);
  const regions = new Intl.DisplayNames([language, 'en'], { type: 'region', fallback: 'none' });
  const aliases = wordTable('names');
  const countries = new Map<string, KnownName>();
  for (const id of regionCodes()) {
    const form = regions.of(id);
    // Retired codes, such as DD, answer with their successor's name.
    if (!form || NOT_COUNTRIES.test(id) || new Intl.Locale(`und-${id}`).region !== id) continue;
    const alias = language === 'en' || id === 'US' ? aliases.get(id)?.[0] : undefined;
    const country: KnownName = { id, kind: 'country', label: alias ?? form };
    countries.set(id, country);
    add(form, country);
    for (const demonym of demonymsOf(wordsOf(form).join(' '))) index.set(demonym, country);
  }
  for (const [id, forms] of aliases) {
    const kind = id.startsWith('region ') ? 'region' : 'body';
    for (const form of forms) add(form, countries.get(id) ?? { id, kind, label: forms[0] ?? id });
  }
  for (const [id, form] of dateNames(language)) add(form, { id, kind: 'date', label: form });
  indexes.set(language, index);
  return index;
}

function dateNames(language: string): [id: string, form: string][] {
  const formats = (options: Intl.DateTimeFormatOptions) =>
    new Intl.DateTimeFormat([language, 'en'], { ...options, timeZone: 'UTC' });
  const months = [formats({ month: 'long' }), ...(language === 'en' ? [formats({ month: 'short' })] : [])];
  const weekdays = formats({ weekday: 'long' });
  const names = [
    ...months.flatMap((format) =>
      Array.from({ length: 12 }, (_, month): [string, string] => [
        `month ${month}`,
        format.format(Date.UTC(2001, month)),
      ]),
    ),
    ...Array.from({ length: 7 }, (_, day): [string, string] => [
      `day ${day}`,
      weekdays.format(Date.UTC(2001, 0, day + 1)),
    ]),
  ];
  return names.filter(([, form]) => !/\d/.test(form));
}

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

function countriesByLanguage(): Map<string, string[]> {
  if (speakers) return speakers;
  speakers = new Map();
  for (const code of regionCodes()) {
    const { language } = new Intl.Locale(`und-${code}`).maximize();
    speakers.set(language, [...(speakers.get(language) ?? []), code]);
  }
  return speakers;
}
