import { evaluate, numberRuns, numberWords } from './numerals.ts';
import { findPhrases } from './word-lists.ts';
import { fold, UNSPACED } from './words.ts';

/** A number as a text gives it. */
export interface Figure {
  text: string;
  /** More than one where the writing is ambiguous: "5m" is five million or five metres. */
  values: number[];
  /** What its last digit is worth: 100,000 for "1.2 million". */
  step: number;
  /** What it counts, where the text says: a currency, per cent, or the dead, injured or missing. */
  unit: string | undefined;
  hedge: string | undefined;
}

const TOKEN = new RegExp(
  String.raw`\d{1,3}(?:[ '’]\d{3}(?!\d)){1,5}(?:[.,]\d+)?|\d+(?:[.,]\d+)*|[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{M}])+`,
  'gu',
);
const SYMBOLS: Record<string, string> = {
  '%': 'percent',
  '٪': 'percent',
  $: 'dollars',
  '€': 'euros',
  '£': 'pounds',
  '¥': 'yen',
  '₹': 'rupees',
  '₩': 'won',
  '₽': 'roubles',
};
const HEDGES = ['about', 'above', 'below'];
const CONTEXT_CHARACTERS = 40;
/** Words that may stand between a figure and what it counts: "12 more people were killed", "killing at least 12". */
const BEFORE_UNIT =
  /^(?:[ -](?:de|di|more|other|others|people|were|are|have|been|still|menschen|personen|weitere|wurden|personas|personnes)(?= )| d['’])*/;
const AFTER_UNIT = /(?: (?:at least|more than|over|about|nearly|another))? $/;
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
      values: /(?:half an?|medio|meio|halbe|demi)[ -]$/.test(before) ? values.map((value) => value / 2) : values,
      step,
      unit: unitOf(before, text.slice(end, end + CONTEXT_CHARACTERS)),
      hedge: [...findPhrases('quantities', before).keys()].find((key) => HEDGES.includes(key)),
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

function unitOf(before: string, after: string): string | undefined {
  const symbol = after.match(/^ ?([%٪]|\p{Sc}(?! ?\d))/u)?.[1] ?? before.match(/(?<!\d ?)(\p{Sc}) ?$/u)?.[1];
  // Only the figure's own clause counts: in "12 killed, 30 injured" the 30 were not killed.
  const next = after.split(/[,.;:()\n、。]/)[0]?.replace(BEFORE_UNIT, '') ?? '';
  const previous =
    before
      .split(/[,.;:()\n、。]/)
      .at(-1)
      ?.replace(AFTER_UNIT, '') ?? '';
  const keyFor = (side: string, text: string) =>
    [...findPhrases('units', text).keys()].find((key) => key.endsWith(` ${side}`))?.split(' ')[0];
  const named = keyFor('after', next);
  // Pesos are written with the dollar's sign, and the yuan with the yen's.
  if (symbol) return (named === 'pesos' || named === 'yuan' ? named : undefined) ?? SYMBOLS[symbol];
  return named ?? keyFor('before', previous);
}
