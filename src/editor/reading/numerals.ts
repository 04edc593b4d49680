import { sum } from '../../runtime/sum.ts';
import { wordTable } from './word-lists.ts';
import { fold } from './words.ts';

interface Token {
  text: string;
  start: number;
  end: number;
}

type Vocabulary = Map<string, { value: number; multiplies: boolean }>;

export function numberWords(language: string): Vocabulary {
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
export function numberRuns(tokens: Token[], text: string, vocabulary: Vocabulary): Token[][] {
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

export function evaluate(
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
      // A scale word multiplies the smaller parts before it ("two hundred and six thousand"), but no larger one.
      const kept = parts.slice(0, -1).filter((part) => part > meaning.value);
      const amount = parts.length === 0 ? 1 : sum(parts.slice(kept.length));
      if (/^[a-z]$/.test(text)) others.push(amount);
      parts = [...kept, amount * meaning.value];
      step *= meaning.value;
      scale = meaning.value;
    } else {
      const digits = meaning ? { value: meaning.value, decimals: 0 } : readDigits(text, decimalMark);
      // "50,000" in a Spanish text is as often fifty thousand, in the English manner, as it is fifty.
      if (run.length === 1 && /^[1-9]\d{0,2}[.,]000$|^[1-9]\d{1,2}[.,]\d{3}$/.test(text))
        others.push(Number(text.replace(/[.,]/, '')));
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
