import { literal } from '../../text/pattern.ts';

/** Scripts written without spaces have no word edges to match at. */
const WORD_CHARACTER =
  '(?![\\p{sc=Han}\\p{scx=Hira}\\p{scx=Kana}\\p{sc=Hang}\\p{sc=Thai}\\p{sc=Laoo}\\p{sc=Khmr}\\p{sc=Mymr}])[\\p{L}\\p{M}\\p{N}]';
const STARTS_IN_WORD = new RegExp(`^${WORD_CHARACTER}`, 'u');
const ENDS_IN_WORD = new RegExp(`${WORD_CHARACTER}$`, 'u');

/** Whether a text holds any of these words or phrases whole, in any letter case, so that "art" is not in "party". */
export function phraseMatcher(phrases: string[]): (text: string) => boolean {
  if (phrases.length === 0) return () => false;
  const spellings = spellingsOf(phrases);
  const byEdges = new Map<string, string[]>();
  for (const spelling of spellings) {
    const before = STARTS_IN_WORD.test(spelling) ? `(?<!${WORD_CHARACTER})` : '';
    const after = ENDS_IN_WORD.test(spelling) ? `(?!${WORD_CHARACTER})` : '';
    const edges = `${before}(?:…)${after}`;
    byEdges.set(edges, [...(byEdges.get(edges) ?? []), patternOf(spelling)]);
  }
  const whole = new RegExp([...byEdges].map(([edges, any]) => edges.split('…').join(any.join('|'))).join('|'), 'iu');
  // Testing for an edge at every character is slow, and nearly every text fails without it.
  const anywhere = new RegExp(spellings.map(patternOf).join('|'), 'iu');
  return (text) => anywhere.test(text) && whole.test(text);
}

/** An accent may be part of its letter or follow it. */
export function spellingsOf(phrases: string[]): string[] {
  return [...new Set(phrases.flatMap((phrase) => [phrase.normalize('NFC'), phrase.normalize('NFD')]))];
}

function patternOf(phrase: string): string {
  return literal(phrase).replace(/['’]/g, "['’]").replace(/\s+/g, '\\s+');
}
