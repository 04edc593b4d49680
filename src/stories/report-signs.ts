import { stemmer } from 'stemmer';
import type { Signs } from '../learned/network.ts';
import { countryOf } from './countries.ts';
import type { NewsText } from './similarity.ts';
import { mentionsDeath, tollOf } from './toll.ts';

export interface JudgedText extends NewsText {
  url: string;
  /** The topic of its feed. */
  topic: string | null;
}

/** What is read off an English report. A text in another language has no words and no toll. */
export interface Wording {
  /** The headline's words that are in the learned vocabulary, as stems. */
  headlineWords: string[];
  /** The deaths that it reports, or 0. */
  toll: number;
  /** The same, from the headline alone. */
  headlineToll: number;
  /** Whether it says that anyone died, with a figure or without. */
  mentionsDeath: boolean;
}

interface Token {
  /** A stem of the vocabulary. Any other word is known only by its sort, so that no name can carry weight. */
  form: string;
  isKnown: boolean;
  shape: 'lower' | 'capital' | 'other';
  /** The names of its signs, made once. */
  inTitle: string;
  inText: string;
}

const TOKEN = /\p{L}[\p{L}\p{M}]*|\d+(?:[.,]\d+)*|[?？؟:!|%$£€–—]|(?<!\p{L})['‘“"«]/gu;
const LEAD_TOKENS = 40;
const MAX_TEXT_CHARACTERS = 320;
/** A text is taken for English when the vocabulary has this share of its words in lower case. */
const ENGLISH_SHARE = 0.6;
const LEAST_LOWER_CASE_WORDS = 3;
const TOLL_STEPS = [1, 5, 10, 20, 50, 100];

/** Gives a function from a report to what the networks for kind and importance are shown of it. */
export function createReportReader(vocabulary: Set<string>): (report: JudgedText) => Wording & { signs: Signs } {
  const known = new Map<string, Token>();

  function read(written: string): Token {
    let token = known.get(written);
    if (!token) {
      const form = formOf(written, vocabulary);
      const shape = /^\p{Lu}\p{L}/u.test(written) ? 'capital' : /^\p{L}{2}/u.test(written) ? 'lower' : 'other';
      token = { form, shape, isKnown: vocabulary.has(form), inTitle: `title ${form}`, inText: `text ${form}` };
      known.set(written, token);
    }
    return token;
  }

  return (report) => {
    const title = tokensOf(report.title).map(read);
    const lead = tokensOf(report.lead).slice(0, LEAD_TOKENS).map(read);
    const text = title.concat(lead);
    if (!isEnglish(text))
      return { signs: neutralSigns(report), headlineWords: [], toll: 0, headlineToll: 0, mentionsDeath: false };

    const toll = tollOf(report);
    const words = new Set([`topic ${report.topic?.toLowerCase() ?? 'none'}`, `lead ^ ${lead[0]?.form ?? '$'}`]);
    let before = 'title ^';
    for (const { inTitle, form } of title) {
      words.add(inTitle).add(`${before} ${form}`);
      before = inTitle;
    }
    words.add(`${before} $`);
    // With no lead, the headline's words have to carry the weight of both.
    if (lead.length === 0) for (const { form } of title) words.add(`bare ${form}`);
    for (const { inText } of text) words.add(inText);
    for (const step of TOLL_STEPS) if (toll >= step) words.add(`toll ${step}`);
    for (const { form, isKnown } of sectionsOf(report.url).flatMap((section) => section.split('-', 2).map(read))) {
      if (isKnown) words.add(`section ${form}`);
    }
    return {
      signs: { measures: {}, words: [...words] },
      headlineWords: [...new Set(title.filter(({ isKnown }) => isKnown).map(({ form }) => form))],
      toll,
      headlineToll: toll && tollOf({ title: report.title, lead: '' }),
      mentionsDeath: mentionsDeath(report),
    };
  };
}

/** What can be seen of a report in any language: its punctuation and figures, and its feed's topic. */
export function neutralSigns({ title, topic }: JudgedText): Signs {
  const marks = tokensOf(title).flatMap((token, at) => {
    if (/^\p{L}/u.test(token)) return [];
    return at === 0 ? [`^ ${markOf(token)}`] : [markOf(token)];
  });
  const words = ['language', ...marks, `topic ${topic?.toLowerCase() ?? 'none'}`];
  return { measures: {}, words: [...new Set(words.map((word) => `any ${word}`))] };
}

/** Words, figures, and the punctuation that marks a question, a label or a quotation. */
export function tokensOf(text: string): string[] {
  return text.slice(0, MAX_TEXT_CHARACTERS).match(TOKEN) ?? [];
}

/** The folders of an address, such as `world` and `live`. */
export function sectionsOf(url: string): string[] {
  return (URL.parse(url)?.pathname.toLowerCase().split('/').filter(Boolean) ?? []).slice(0, -1);
}

function formOf(token: string, vocabulary: Set<string>): string {
  if (!/^\p{L}/u.test(token)) return markOf(token);
  if (countryOf(token)) return '<country>';
  const stem = stemmer(token);
  if (vocabulary.has(stem)) return stem;
  return /^\p{Lu}/u.test(token) ? '<name>' : '<word>';
}

function markOf(token: string): string {
  if (/^20\d\d$/.test(token)) return '<year>';
  if (/^\d/.test(token)) return `<${Math.min(4, token.replace(/\.\d+$|,/g, '').length)} digits>`;
  return token
    .replace(/[？؟]/, '?')
    .replace(/['‘“«]/, '"')
    .replace(/[£€]/, '$')
    .replace('—', '–');
}

/** Capitals may be names, so they count only where there is little else, as in a headline in Title Case. */
function isEnglish(tokens: Token[]): boolean {
  const words = tokens.filter(({ shape, form }) => shape !== 'other' && form !== '<country>');
  const lower = words.filter(({ shape }) => shape === 'lower');
  const telling = lower.length >= LEAST_LOWER_CASE_WORDS ? lower : words;
  const known = telling.filter(({ isKnown }) => isKnown);
  return known.length > 0 && known.length >= ENGLISH_SHARE * telling.length;
}
