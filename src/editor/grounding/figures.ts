import { findPhrases, wordTable } from './word-lists.ts';
import { fold, UNSPACED } from './words.ts';

/** A number as a text gives it. */
export interface Figure {
  text: string;
  /** More than one where the writing is ambiguous: "5m" is five million or five metres. */
  values: number[];
  /** What its last digit is worth: 100,000 for "1.2 million". */
  step: number;
  unit: string | undefined;
  hedge: string | undefined;
}

interface Token {
  text: string;
  start: number;
  end: number;
}

const TOKEN = new RegExp(
  String.raw`\d{1,3}(?:[ '’]\d{3}(?!\d)){1,5}(?:[.,]\d+)?|\d+(?:[.,]\d+)*|[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{M}])+`,
  'gu',
);
const SYMBOLS: Record<string, string> = { '%': 'percent', '٪': 'percent', $: 'dollars', '€': 'euros', '£': 'pounds' };
const CONTEXT_CHARACTERS = 20;
const RANGE_JOINT = /^ ?(?:[-–]|to|and|or|bis|und|a|et|y) ?[$€£]?$/;

export function readFigures(written: string, language: string): Figure[] {
  const text = fold(written)
    .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
    .replaceAll('٫', '.')
    .replaceAll('٬', ',');
  const tokens = [...text.matchAll(TOKEN)].map(({ 0: found, index }) => ({
    text: found,
    start: index,
    end: index + found.length,
  }));
  const vocabulary = numberWords(language);
  const decimalMark = (1.5).toLocaleString(language, { numberingSystem: 'latn' }).charAt(1);
  const figures: Figure[] = [];
  let previousEnd = 0;
  for (const run of numberRuns(tokens, text, vocabulary)) {
    const [start, end] = [run[0]?.start ?? 0, run.at(-1)?.end ?? 0];
    const before = text.slice(Math.max(0, start - CONTEXT_CHARACTERS), start);
    const { values, step, scale } = evaluate(run, vocabulary, decimalMark);
    const figure = {
      text: text.slice(start, end),
      values: /half an? $/.test(before) ? values.map((value) => value / 2) : values,
      step,
      unit: unitOf(before, text.slice(end, end + CONTEXT_CHARACTERS)),
      hedge: ['about', 'above', 'below'].find((key) => findPhrases('quantities', before).has(key)),
    };
    // In "5 to 10 million", the scale belongs to both ends.
    const previous = figures.at(-1);
    if (previous && RANGE_JOINT.test(text.slice(previousEnd, start))) {
      previous.values.push(...previous.values.map((value) => value * scale));
    }
    figures.push(figure);
    previousEnd = end;
  }
  return figures;
}

/** Unicode lays out every system's digits from zero to nine, so a digit's value is its distance from the zero. */
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let distance = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(code - distance - 1))) distance++;
  return String(distance % 10);
}

type Vocabulary = Map<string, { value: number; multiplies: boolean }>;

function numberWords(language: string): Vocabulary {
  const vocabulary: Vocabulary = new Map();
  for (const [key, words] of wordTable('numbers')) {
    const [amount = '', only = language] = key.split(' ').reverse();
    if (only !== language) continue;
    const meaning = { value: Number(amount.replace('x', '')), multiplies: amount.startsWith('x') };
    for (const word of words) vocabulary.set(fold(word), meaning);
  }
  return vocabulary;
}

/** Groups the tokens that make one number: "twenty-five", "1.2 bn", "two hundred and six", "1万2000". */
function numberRuns(tokens: Token[], text: string, vocabulary: Vocabulary): Token[][] {
  const runs: Token[][] = [];
  for (const token of tokens) {
    const meaning = vocabulary.get(token.text);
    if (!meaning && !/^\d/.test(token.text)) continue;
    const run = runs.at(-1) ?? [];
    const last = run.at(-1);
    if (last && continues(last, token, text.slice(last.end, token.start), vocabulary)) run.push(token);
    else if (!meaning?.multiplies || !isShorthand(token)) runs.push([token]);
  }
  return runs;
}

function continues(last: Token, token: Token, gap: string, vocabulary: Vocabulary): boolean {
  const [before, meaning] = [vocabulary.get(last.text), vocabulary.get(token.text)];
  if (gap === ' and ') return last.text === 'hundred' && meaning?.multiplies === false;
  if (!['', ' ', '-'].includes(gap)) return false;
  if (meaning?.multiplies) return true;
  if (before?.multiplies) return gap === '' || (meaning !== undefined && before.value <= 1000);
  return before !== undefined && meaning !== undefined && before.value >= 20 && meaning.value < 10;
}

/** Letters such as "m" and "bn" are numbers only after a number. */
function isShorthand({ text }: Token): boolean {
  return /^[a-z]{1,3}$/.test(text);
}

function evaluate(
  run: Token[],
  vocabulary: Vocabulary,
  decimalMark: string,
): { values: number[]; step: number; scale: number } {
  let parts: number[] = [];
  let [step, scale] = [1, 1];
  const others: number[] = [];
  for (const { text } of run) {
    const meaning = vocabulary.get(text);
    if (meaning?.multiplies) {
      // A scale takes in the smaller parts before it: "two hundred and six thousand", but not the million before those.
      const kept = parts.slice(0, -1).filter((part) => part > meaning.value);
      const amount = parts.length === 0 ? 1 : sum(parts.slice(kept.length));
      if (/^[a-z]$/.test(text)) others.push(amount);
      parts = [...kept, amount * meaning.value];
      step *= meaning.value;
      scale = meaning.value;
    } else {
      const digits = meaning ? { value: meaning.value, decimals: 0 } : readDigits(text, decimalMark);
      parts.push(digits.value);
      step = 10 ** -digits.decimals;
    }
  }
  return { values: [sum(parts), ...others], step, scale };
}

/** Only a lone mark before exactly three digits ("1,200") depends on the language. */
function readDigits(text: string, decimalMark: string): { value: number; decimals: number } {
  const groups = text.replace(/[ '’]/g, '').split(/[.,]/);
  const marks = text.match(/[.,]/g) ?? [];
  const last = groups.at(-1) ?? '';
  const hasDecimals =
    marks.length === 1 ? last.length !== 3 || marks[0] === decimalMark || groups[0] === '0' : marks[0] !== marks.at(-1);
  const decimals = hasDecimals ? last.length : 0;
  return { value: Number(groups.join('')) / 10 ** decimals, decimals };
}

function unitOf(before: string, after: string): string | undefined {
  const symbol = before.match(/[$€£]$/)?.[0] ?? after.match(/^ ?([%٪$€£])(?!\d)/)?.[1];
  if (symbol) return SYMBOLS[symbol];
  return Object.values(SYMBOLS).find((unit) => findPhrases('quantities', after).has(unit));
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
