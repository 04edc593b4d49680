import { stemmer } from 'stemmer';
import { type Chances, predict, type Signs } from '../learned/network.ts';
import { type Importance, KINDS, type Kind, type Weights } from '../learned/weights.ts';
import { shippedList } from '../text/file.ts';
import { isCountry } from './countries.ts';
import type { NewsText } from './similarity.ts';
import { tollOf } from './toll.ts';

export interface JudgedText extends NewsText {
  url: string;
  /** The topic of its feed. */
  topic: string | null;
}

/** What one report's own words and address say about it. */
export interface Judgement {
  kind: Chances<Kind>;
  importance: Chances<Importance>;
  /** The headline's words that are in the learned vocabulary, as stems. None for a text that is not in English. */
  headlineWords: string[];
  /** The deaths that it reports, or 0. */
  toll: number;
  /** The same, from the headline alone. */
  headlineToll: number;
}

const TOKEN = /\p{L}[\p{L}\p{M}]*|\d+(?:[.,]\d+)*|[?？؟:!|%$£€–—]|(?<!\p{L})['‘“"«]/gu;
const LEAD_TOKENS = 40;
const MAX_TEXT_CHARACTERS = 400;
/** A text is taken for English when the vocabulary has this share of its words in lower case. */
const ENGLISH_SHARE = 0.6;
const LEAST_LOWER_CASE_WORDS = 3;
const TOLL_STEPS = [1, 5, 10, 20, 50, 100];
const LABEL_BREAK = /[:：|]\s?|\s[-–—]\s|[【】[\]]/;
/** What is left of a report's chance of being news when its publisher has labelled it as something else. */
const DOUBT_IN_LABEL = 0.02;

const stems = new Map<string, string>();
let labels: Map<string, Kind> | undefined;

/** Is it news, and how much does it matter? */
export function judgeReport(
  report: JudgedText,
  weights: Pick<Weights, 'vocabulary' | 'kind' | 'importance'>,
): Judgement {
  const { signs, ...reading } = readReport(report, weights.vocabulary);
  const kind = predict(weights.kind, signs);
  const declared = declaredKind(report);
  if (declared) {
    for (const each of KINDS) kind[each] *= DOUBT_IN_LABEL;
    kind[declared] += 1 - DOUBT_IN_LABEL;
  }
  return { kind, importance: predict(weights.importance, signs), ...reading };
}

export function readReport(
  report: JudgedText,
  vocabulary: Set<string>,
): Pick<Judgement, 'headlineWords' | 'toll' | 'headlineToll'> & { signs: Signs } {
  const [title, lead] = [tokensOf(report.title), tokensOf(report.lead).slice(0, LEAD_TOKENS)];
  if (!isEnglish([...title, ...lead], vocabulary))
    return { signs: neutralSigns(report), headlineWords: [], toll: 0, headlineToll: 0 };

  const headline = title.map((token) => formOf(token, vocabulary));
  const opening = lead.map((token) => formOf(token, vocabulary));
  const toll = tollOf(report);
  const ends = ['^', ...headline, '$'];
  const words = [
    ...headline.map((form) => `title ${form}`),
    ...ends.slice(1).map((form, at) => `title ${ends[at]} ${form}`),
    ...[...headline, ...opening].map((form) => `text ${form}`),
    ...TOLL_STEPS.filter((step) => toll >= step).map((step) => `toll ${step}`),
    `lead ^ ${opening[0] ?? '$'}`,
    ...sectionsOf(report.url)
      .flatMap((section) => section.split('-').slice(0, 2).map(wordStem))
      .filter((stem) => vocabulary.has(stem))
      .map((stem) => `section ${stem}`),
    `topic ${report.topic?.toLowerCase() ?? 'none'}`,
  ];
  return {
    signs: { measures: {}, words: [...new Set(words)] },
    headlineWords: [...new Set(headline.filter((form) => vocabulary.has(form)))],
    toll,
    headlineToll: toll && tollOf({ title: report.title, lead: '' }),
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

export function tokensOf(text: string): string[] {
  return text.slice(0, MAX_TEXT_CHARACTERS).match(TOKEN) ?? [];
}

export function wordStem(word: string): string {
  const stem = stems.get(word) ?? stemmer(word.toLowerCase());
  stems.set(word, stem);
  return stem;
}

/** A word outside the vocabulary is known only by its sort, so no name can carry weight. */
function formOf(token: string, vocabulary: Set<string>): string {
  if (!/^\p{L}/u.test(token)) return markOf(token);
  const isCapital = /^\p{Lu}/u.test(token);
  if (isCapital && isCountry(token)) return '<country>';
  const stem = wordStem(token);
  if (vocabulary.has(stem)) return stem;
  return isCapital ? '<name>' : '<word>';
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
function isEnglish(tokens: string[], vocabulary: Set<string>): boolean {
  const words = tokens.filter((token) => /^\p{L}{2}/u.test(token));
  const lower = words.filter((word) => !/^\p{Lu}/u.test(word));
  const telling = lower.length >= LEAST_LOWER_CASE_WORDS ? lower : words;
  const known = telling.filter((word) => vocabulary.has(wordStem(word)));
  return known.length > 0 && known.length >= ENGLISH_SHARE * telling.length;
}

/** The folders of an address, such as `world` and `live`. */
function sectionsOf(url: string): string[] {
  return (URL.parse(url)?.pathname.toLowerCase().split('/').filter(Boolean) ?? []).slice(0, -1);
}

function declaredKind({ title, url }: JudgedText): Kind | undefined {
  labels ??= new Map(
    shippedList('kind-labels.txt').flatMap((line) => {
      const [name, entries = ''] = line.split(':');
      const kind = KINDS.find((each) => each === name);
      return kind ? entries.split(',').map((entry): [string, Kind] => [entry.trim(), kind]) : [];
    }),
  );
  const parts = title.toLowerCase().split(LABEL_BREAK).filter(Boolean);
  const edges = parts.length > 1 ? [parts[0], parts.at(-1)] : [];
  return [...edges, ...sectionsOf(url)].map((part) => labels?.get(part?.trim() ?? '')).find(Boolean);
}
