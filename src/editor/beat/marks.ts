import { stemOf } from '../../stories/words.ts';
import { findPhrases, isListed, wordTable } from '../reading/word-lists.ts';
import { fold, WORD } from '../reading/words.ts';

/** What to look for in a report, to tell whether it is on the beat. */
export interface Marks {
  /** Any one of these says that it is: the keywords, and the subjects that the sentence names. */
  keywords: string[];
  subjects: string[];
  /** What narrows the subjects down, as Europe does in "electric cars and trains in Europe". */
  scope: string[];
  /** What the sentence lists after a colon. These are often too general to say much alone. */
  aspects: string[];
  /** The keys, in data/editor/themes.txt and topics.txt, of the shipped words that belong to these subjects. */
  themes: string[];
  topics: string[];
}

const WORD_OR_BREAK = new RegExp(`${WORD}|[,;/&、，]`, 'gu');

export function marksOf(sentence: string, keywords: string[]): Marks {
  const [head = '', ...rest] = sentence.split(/[:：(]|\s[-–—]\s/);
  const [named, listed] = [phrasesIn(head), phrasesIn(rest.join(','))];
  const [main, aspects] = named.length > 0 ? [named, listed] : [listed, []];
  const scopeStart = main.findIndex(({ narrows }) => narrows);
  const texts = main.map(({ text }) => text);
  const subjects = scopeStart < 0 ? texts : texts.slice(0, scopeStart);
  const all = [...subjects, ...keywords];
  const topics = [...wordTable('topics').keys()].filter((key) => subjects.some((phrase) => isSameWord(phrase, key)));
  return {
    keywords,
    // A broad topic is known by its many words. Its name alone misleads, as in "a safe environment".
    subjects: subjects.filter((phrase) => !topics.some((key) => isSameWord(phrase, key))),
    scope: texts.slice(subjects.length),
    aspects: aspects.map(({ text }) => text),
    themes: [...wordTable('themes').keys()].filter((key) => all.some((phrase) => namesTheme(phrase, key))),
    topics,
  };
}

/** The runs of telling words. One `narrows` the one before if a word such as "in" stands between them. */
function phrasesIn(text: string): { text: string; narrows: boolean }[] {
  const phrases: { text: string; narrows: boolean }[] = [];
  let between: string[] = [''];
  let end = 0;
  for (const { 0: word, index } of text.matchAll(WORD_OR_BREAK)) {
    const last = phrases.at(-1);
    if (!isTelling(word)) between.push(fold(word));
    else if (last && between.length === 0) last.text += text.slice(end, index) + word;
    else phrases.push({ text: word, narrows: last !== undefined && narrows(between) });
    if (isTelling(word)) between = [];
    end = index + word.length;
  }
  return phrases;
}

function narrows(between: string[]): boolean {
  return between.every((word) => /\p{L}/u.test(word) && !isListed('beat-words', 'joining', word));
}

function isTelling(word: string): boolean {
  if (!/[\p{L}\p{N}]/u.test(word) || /^[,;/&、，]$/.test(word)) return false;
  const isFiller = ['joining', 'filler'].some((key) => isListed('beat-words', key, fold(word)));
  return (
    !isFiller && (/^\p{Lu}{2}|^[^\p{Script=Latin}]/u.test(word) || (word.length > 1 && stemOf(word) !== undefined))
  );
}

/** "Extreme weather" names the theme Weather, and "artificial intelligence" spells out AI. "Hurricanes" is narrower. */
function namesTheme(phrase: string, key: string): boolean {
  const name = key.split(' ').at(-1) ?? '';
  const words = phrase.split(' ');
  const isSpeltOut = /^\p{Lu}{2}/u.test(name) && words.length > 1 && findPhrases('themes', phrase).has(key);
  return isSpeltOut || [words.join(''), words.at(-1) ?? ''].some((word) => isSameWord(word, name));
}

function isSameWord(one: string, other: string): boolean {
  return fold(one).replace(/s$/, '') === fold(other).replace(/s$/, '');
}
