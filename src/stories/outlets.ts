import type { Reading } from './corpus.ts';
import { haveSameLead } from './differences.ts';
import { COPY_SIMILARITY, similarity } from './similarity.ts';

/** A report is compared with this many distinct texts at most, which keeps the time linear in a huge story. */
const ORIGINALS_COMPARED = 40;
/** Reports of one event share their words. Only a copy has this share of them in the same order. */
const COPY_WORD_PAIRS = 0.6;

/** Counts the outlets with a report of their own. A text that several outlets carry is credited to one of them. */
export function countIndependentOutlets(reports: { outlet: string; reading: Reading }[]): number {
  const texts: { original: Reading; outlets: Set<string> }[] = [];
  for (const { outlet, reading } of reports) {
    const copied = texts.slice(-ORIGINALS_COMPARED).find(({ original }) => areCopies(original, reading));
    if (copied) copied.outlets.add(outlet);
    else texts.push({ original: reading, outlets: new Set([outlet]) });
  }

  // Exclusive texts go first, so that a wire story is credited to an outlet that has nothing else.
  const credited = new Set<string>();
  for (const { outlets } of texts.sort((one, other) => one.outlets.size - other.outlets.size)) {
    const outlet = [...outlets].sort().find((name) => !credited.has(name));
    if (outlet !== undefined) credited.add(outlet);
  }
  return credited.size;
}

function areCopies(one: Reading, other: Reading): boolean {
  if (haveSameLead(one, other)) return true;
  return similarity(one.vector, other.vector) >= COPY_SIMILARITY && sharedWordPairs(one, other) >= COPY_WORD_PAIRS;
}

/** As a share of the shorter text's pairs of neighbouring words. */
function sharedWordPairs(one: Reading, other: Reading): number {
  const [own, others] = [wordPairs(one), wordPairs(other)];
  return [...own].filter((pair) => others.has(pair)).length / Math.max(1, Math.min(own.size, others.size));
}

function wordPairs({ title, lead }: Reading): Set<string> {
  const stems = [...title, ...lead].map(({ term }) => term.stem);
  return new Set(stems.slice(1).map((stem, at) => `${stems[at]} ${stem}`));
}
