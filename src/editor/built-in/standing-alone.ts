import { capitalRuns, isAcronym } from '../reading/capitals.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { isEnglishWord } from '../reading/language.ts';
import { findMarkup } from '../reading/markup.ts';
import { withoutQuotations } from '../reading/sentences.ts';
import type { Source } from '../reading/source.ts';
import { findNames, findPhrases, hasSign } from '../reading/word-lists.ts';
import { wordsOf } from '../reading/words.ts';
import { hasSlip } from './slips.ts';

interface SentenceSigns {
  /** Part of the telling, unlike a caption, a byline or a subheading. */
  isStory: boolean;
  /** Whole, plain reporting of some length. The first such sentence is the text's lead. */
  canBeLead: boolean;
  /** Needs no sentence before it. */
  canOpen: boolean;
  /** May be a post's second sentence, as one that starts with "But" may. */
  canFollow: boolean;
  /** Points back with a word such as "also", or is mostly a quoted reaction. Neither matters in a text's first sentence. */
  needsEarlier: boolean;
  isReport: boolean;
}

const MIN_WORDS = { sentence: 4, lead: 6 };
const BYLINE = /^(?:By|BY|Von|Par|Por) \p{Lu}\p{L}+ \p{Lu}/u;
/** A turn in an interview's transcript. */
const SPEAKER = /^\p{Lu}\p{Ll}*: \p{Lu}/u;
/** "(R)" is left out: after a name it is more often a party than a side. */
const CAPTION = /[(,] ?(?:left|right|cent(?:er|re)|above|below|[LC])[),]|©/;
const DEBRIS = /[|•►▶→<>{}[\]]|\p{Emoji_Presentation}|\.\.\.|…|\(\d\)/u;
/** An English caption has no verb. A word that ends so, and is not the last, may be one. */
const INFLECTED_VERB = /\p{Ll}ed\b|\p{Ll}s,? /u;
/** "Has resigned" and "is closing": how each language reports what has just happened or is under way. */
const NEWS_TENSES: Record<string, RegExp> = {
  en: /\b(?:(?:has|have) (?:now |just |\p{Ll}+ly )?(?:\p{Ll}+ed|told|won|lost|struck|begun|become)|(?:is|are) \p{Ll}{3,}ing)\b/u,
  de: / (?:hat|haben) [^,]* \p{Ll}*ge\p{Ll}{2,}(?:t|en)[.,]/u,
  es: / han? \p{Ll}+[ai]do\b/u,
  fr: / (?:a|ont) \p{Ll}+é /u,
  it: / (?:ha|hanno) \p{Ll}+[aiu]to\b/u,
};
/** "Ida Renn/Wire" on a line of its own. */
const CREDITED_AGENCY = /^\(?(?:\p{Lu}[\p{L}.'’-]* ?){1,4}\/ ?\p{L}[\p{L}/ -]{1,40}\)?$/u;
/** Something that a later "they" can mean. */
const PLURAL = /\p{L}{2}[^\P{L}s]s\b|\b(?:and|people|police|children|men|women|staff|crew|couple|family|team)\b/iu;
const MIN_UNQUOTED_SHARE = 0.6;
const FULL_STOP = /[.。।۔]["'”“’»)]{0,2}$/u;

/** "The death toll from ...": within so many words, a noun is told apart from others of its kind. */
const NOUN_PHRASE_WORDS = 5;

export function readSentence(sentence: string, source: Source): SentenceSigns {
  const { language, headline } = source;
  const unquoted = withoutQuotations(sentence);
  const has = (key: string, text = unquoted) => hasSign(key, text, language);
  const isFurniture =
    has('boilerplate') ||
    [BYLINE, SPEAKER, CAPTION, DEBRIS].some((pattern) => pattern.test(sentence)) ||
    runsOnFromHeadline(sentence, headline);
  const isReport = has('report') || (NEWS_TENSES[language]?.test(unquoted) ?? false);
  // Late in a report, "you" means anyone: "... will warn you when a call is a scam".
  const speaksToReader = has('reader', isReport ? unquoted.split(' ', NOUN_PHRASE_WORDS).join(' ') : unquoted);
  const isPlain =
    isWhole(sentence) &&
    !isFurniture &&
    (language !== 'en' || has('verb') || INFLECTED_VERB.test(sentence)) &&
    !has('personal') &&
    !has('puff') &&
    !(has('subordinate') && !/[,，、]/.test(sentence)) &&
    !speaksToReader &&
    findMarkup(sentence).every(({ kind, text }) => kind === 'domain' && headline.includes(text));
  const isUsable = isPlain && !has('connective');
  // A lead with a small flaw still counts as the lead. Otherwise the sentence after it would be taken for the lead.
  const isSound = isPlain && !hasSlip(sentence, source);
  return {
    isStory: !isFurniture && /[.!?。।۔]["'”“’»)]{0,2}$/u.test(sentence),
    canBeLead: isUsable && wordsOf(sentence).length >= MIN_WORDS.lead,
    canOpen: isUsable && isSound && !has('pronoun') && !has('anecdote') && !has('dateline'),
    canFollow: isSound && !has('anecdote') && (isUsable || has('turn') || has('addition')),
    needsEarlier: has('addition') || unquoted.length < sentence.length * MIN_UNQUOTED_SHARE,
    isReport,
  };
}

/** A page's title that was glued to the text after it. */
function runsOnFromHeadline(sentence: string, headline: string): boolean {
  return (
    wordsOf(headline).length >= NOUN_PHRASE_WORDS &&
    sentence.startsWith(headline) &&
    /^ ?[-–—:\p{Lu}]/u.test(sentence.slice(headline.length))
  );
}

/** Whether a short line credits a picture, which makes a caption of the sentence before it. */
export function isPictureCredit(line: string, language: string): boolean {
  return CREDITED_AGENCY.test(line) || (!FULL_STOP.test(line) && hasSign('credit', line, language));
}

/** A quotation fails the test too, since it leads with a voice that the reader has not met. A quoted term does not. */
function isWhole(sentence: string): boolean {
  const count = (marks: RegExp) => sentence.match(marks)?.length ?? 0;
  return (
    /^(?:[\p{Lu}\p{Lo}\p{N}$€£]|\p{Ll}\p{Lu}|["“]\p{L}+(?: \p{L}+)?["”] \p{Ll})/u.test(sentence) &&
    FULL_STOP.test(sentence) &&
    wordsOf(sentence).length >= MIN_WORDS.sentence &&
    count(/\p{Lu}/gu) <= count(/\p{Ll}|\p{Lo}/gu) &&
    count(/["“”„«»「」]/g) % 2 === 0 &&
    count(/[(（]/g) === count(/[)）]/g) &&
    !/(?:^|\s)['‘]\p{L}/u.test(withoutQuotations(sentence))
  );
}

/** Whether an English sentence says "he", "her" or "they" of someone whom it has not introduced. */
export function hasStrayPronoun(sentence: string, { language }: Source): boolean {
  if (language !== 'en') return false;
  const text = withoutQuotations(sentence);
  const they = text.search(/\bthey\b/);
  if (they >= 0 && !PLURAL.test(text.slice(0, they))) return true;
  const pronoun = /\b(?:he|she|him|his|her)\b/.exec(text);
  if (!pronoun) return false;
  const [before, after] = [text.slice(0, pronoun.index), text.slice(pronoun.index)];
  const people = peopleIn(before);
  // "In her first speech, Mayor Farrant ..." names her straight afterwards.
  if (people === 0)
    return !/^[^,]{0,60}$/.test(before) || peopleIn(after.match(/^[^,]*, ((?:\S+ ){1,4})/)?.[1] ?? '') === 0;
  // In "A judge jailed him", the one person named cannot be the one meant.
  const isObject = /^(?:him\b|her(?:[.,]| (?:to|for|in|on|with|of|from|after|at|a|the)\b))/.test(after);
  return isObject && people === 1 && !hasSign('clause', before, 'en');
}

function peopleIn(text: string): number {
  const places = [
    ...findKnownNames(text, 'en').map(({ text: name }) => name),
    ...findNames('places', text).map(({ name }) => name),
  ];
  const named = capitalRuns(text, 'en').filter(({ words, after, opensSentence }) => {
    if (['in', 'at', 'near', 'the'].includes(after) || words[0]?.folded === 'the') return false;
    const own = words.filter(({ written }) => !isAcronym(written) && !places.some((place) => place.includes(written)));
    return own.some(({ folded }) => !isEnglishWord(folded)) || own.length > (opensSentence ? 1 : 0);
  });
  return named.length + (findPhrases('sentences', text, ['en person']).get('en person')?.length ?? 0);
}

/** Whether a sentence opens like "The attack was ...", which takes it as known which attack is meant. */
export function opensWithUnspecifiedNoun(sentence: string): boolean {
  if (!/^The \p{Ll}/u.test(sentence)) return false;
  for (const word of sentence.split(' ').slice(2, 2 + NOUN_PHRASE_WORDS)) {
    if (hasSign('specifier', word, 'en') || /^\p{Lu}/u.test(word)) return false;
    if (hasSign('verb', word, 'en') || /(?:ed|[^su]s)$/.test(word)) break;
  }
  return true;
}

/** Whether a sentence has a bare surname that the card does not show, from an earlier sentence or from nowhere. */
export function hasBareSurname(sentence: string, earlier: string[], { language, headline }: Source): boolean {
  const surnames = capitalRuns(earlier.join('\n'), language)
    .filter(({ words }) => words.length > 1 && language !== 'de')
    .map(({ words }) => words.at(-1)?.folded);
  const known = [
    ...findKnownNames(sentence, language).map(({ text }) => text),
    ...['places', 'followed-names'].flatMap((list) => findNames(list, sentence).map(({ name }) => name)),
  ];
  const shown = wordsOf([headline, ...known].join(' '));
  return capitalRuns(sentence, language).some(({ words: [word, next], opensSentence, after }) => {
    if (!word || next || shown.includes(word.folded)) return false;
    const isUnknownSubject =
      language === 'en' &&
      opensSentence &&
      after === '' &&
      !isEnglishWord(word.folded) &&
      !isAcronym(word.written) &&
      !word.folded.endsWith('s');
    return isUnknownSubject || surnames.includes(word.folded);
  });
}
