import { shippedList } from '../text/file.ts';
import type { Reading } from './corpus.ts';
import { headlineOf } from './differences.ts';
import type { Word } from './vocabulary.ts';
import { stemOf } from './words.ts';

let lines: Map<string | undefined, number> | undefined;

/** The turns of events that words tell, such as an arrest or a verdict, each as its line in the shipped list. */
export function turnsIn(words: Word[]): number[] {
  const known =
    lines ??
    new Map(
      shippedList('development-words.txt').flatMap((line, at) => line.split(' ').map((word) => [stemOf(word), at])),
    );
  lines = known;
  return words.flatMap(({ term }) => known.get(term.stem) ?? []);
}

/** How many turns the headline tells that none of the other texts has, in its headline or its lead. */
export function countNewTurns(reading: Reading, others: Reading[]): number {
  const own = turnsIn(headlineOf(reading));
  if (own.length === 0) return 0;
  const known = others.flatMap(({ title, lead }) => turnsIn(title.concat(lead)));
  return new Set(own.filter((turn) => !known.includes(turn))).size;
}
