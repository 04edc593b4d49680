import { stemmer } from 'stemmer';
import type { Report } from '../stories/news.ts';
import { tokensOf } from '../stories/report-signs.ts';

/** A word is ordinary, and no name, when at least this share of its uses inside sentences are in lower case. */
const LOWER_CASE_SHARE = 0.15;
/** A word of one outlet's boilerplate, or of one month's big story, is left out too. */
const LEAST_OUTLETS = 3;
const LEAST_MONTHS = 3;
const LEAST_USES = 6;

/** The stems of the words that the networks may learn. Summaries are read, since headlines are often in Title Case. */
export function learnVocabulary(reports: Report[]): Set<string> {
  const uses = new Map<string, { all: number; lower: number; outlets: Set<string>; months: Set<number> }>();
  for (const { lead, outlet, datedAt } of reports) {
    const insideSentences = lead.split(/[.!?:]\s/).flatMap((sentence) => tokensOf(sentence).slice(1));
    for (const word of insideSentences.filter((token) => /^[a-z]+$/i.test(token))) {
      const stem = stemmer(word);
      const use = uses.get(stem) ?? { all: 0, lower: 0, outlets: new Set(), months: new Set() };
      uses.set(stem, use);
      use.all += 1;
      // The pronoun is the one ordinary word that always has a capital.
      if (word !== word.toLowerCase() && word !== 'I') continue;
      use.lower += 1;
      use.outlets.add(outlet);
      use.months.add(new Date(datedAt).getUTCMonth());
    }
  }
  const ordinary = [...uses].filter(
    ([, { all, lower, outlets, months }]) =>
      lower >= Math.max(LEAST_USES, LOWER_CASE_SHARE * all) &&
      outlets.size >= LEAST_OUTLETS &&
      months.size >= LEAST_MONTHS,
  );
  return new Set(ordinary.map(([stem]) => stem).sort());
}
