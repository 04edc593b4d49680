import type { Corpus, Reading } from './corpus.ts';
import { haveRivalNames } from './differences.ts';
import { countIndependentOutlets } from './outlets.ts';
import { COPY_SIMILARITY, type NewsText, similarity, type Vector } from './similarity.ts';
import { createTermIndex } from './term-index.ts';

interface Member<R> {
  report: R;
  reading: Reading;
  /** All of its story's members, itself included. They share the one array. */
  story: Member<R>[];
}

/** Two groups are one story when their reports are this similar on average, so that no single report can chain them. */
const SAME_STORY_SIMILARITY = 0.2;
/** Each report is looked up by its heaviest terms among a bounded number of others, which keeps the time linear. */
const KEY_TERM_WEIGHT = 0.16;
const REPORTS_SEARCHED_PER_TERM = 24;
const LEAST_KEY_SIMILARITY = 0.1;
const LINKS_PER_REPORT = 3;
/** This many reports, evenly spread, stand for a group in an average. */
const SAMPLE_REPORTS = 4;

/** Groups reports into stories by average linkage. Stories come in the order of their first reports. */
export function groupReports<R extends NewsText & { outlet: string }>(
  reports: R[],
  corpus: Corpus,
): { reports: R[]; outlets: number }[] {
  const members = reports.map((report) => {
    const member: Member<R> = { report, reading: corpus.read(report), story: [] };
    member.story.push(member);
    return member;
  });

  for (const { one, other } of strongestLinks(members)) {
    if (one.story !== other.story && areOneStory(one.story, other.story)) merge(one.story, other.story);
  }

  return Array.from(new Set(members.map(({ story }) => story)), (story) => {
    const ordered = mostCentralFirst(story);
    return {
      reports: ordered.map(({ report }) => report),
      outlets: countIndependentOutlets(ordered.map(({ report, reading }) => ({ outlet: report.outlet, reading }))),
    };
  });
}

/** Each report links to the nearest before it. Copies are not indexed, or they would draw all of a report's links. */
function strongestLinks<R extends NewsText>(members: Member<R>[]): { one: Member<R>; other: Member<R> }[] {
  const earlier = createTermIndex<Member<R>>(REPORTS_SEARCHED_PER_TERM);
  const links = [];
  for (const one of members.toSorted(byText)) {
    const terms = keyTerms(one.reading.vector);
    let isCopy = false;
    for (const { item: other, score } of earlier.nearest(terms, LINKS_PER_REPORT)) {
      if (score < LEAST_KEY_SIMILARITY) break;
      const strength = similarity(one.reading.vector, other.reading.vector);
      if (strength >= SAME_STORY_SIMILARITY) links.push({ one, other, strength });
      isCopy ||= strength >= COPY_SIMILARITY && !haveRivalNames(one.reading, other.reading);
    }
    if (!isCopy) earlier.add(one, terms);
  }
  return links.sort((one, other) => other.strength - one.strength);
}

/** An order that does not depend on which feed answered first. */
function byText({ report: one }: Member<NewsText>, { report: other }: Member<NewsText>): number {
  if (one.title !== other.title) return one.title < other.title ? -1 : 1;
  return one.lead < other.lead ? -1 : Number(one.lead > other.lead);
}

/** A term that no other text has could link nothing. */
function keyTerms({ terms, weights }: Vector): Vector {
  const key: Vector = { terms: [], weights: [] };
  terms.forEach((term, at) => {
    const weight = weights[at] ?? 0;
    if (weight < KEY_TERM_WEIGHT || term.texts === 1) return;
    key.terms.push(term);
    key.weights.push(weight);
  });
  return key;
}

function areOneStory<R>(one: Member<R>[], other: Member<R>[]): boolean {
  const own = sampleOf(one);
  const others = sampleOf(other);
  let total = 0;
  for (const { reading } of own) {
    for (const { reading: another } of others) {
      const likeness = similarity(reading.vector, another.vector);
      if (likeness < SAME_STORY_SIMILARITY || !haveRivalNames(reading, another)) total += likeness;
    }
  }
  return total >= SAME_STORY_SIMILARITY * own.length * others.length;
}

function merge<R>(one: Member<R>[], other: Member<R>[]): void {
  const [larger, smaller] = one.length >= other.length ? [one, other] : [other, one];
  for (const member of smaller) {
    member.story = larger;
    larger.push(member);
  }
}

function sampleOf<R>(story: Member<R>[]): Member<R>[] {
  if (story.length <= SAMPLE_REPORTS) return story;
  const sample = [];
  for (let part = 0.5; part < SAMPLE_REPORTS; part++) {
    const member = story[Math.floor((part * story.length) / SAMPLE_REPORTS)];
    if (member) sample.push(member);
  }
  return sample;
}

function mostCentralFirst<R>(story: Member<R>[]): Member<R>[] {
  if (story.length <= 2)
    return story.toSorted((one, other) => other.reading.vector.terms.length - one.reading.vector.terms.length);
  const sample = sampleOf(story);
  const ranked = story.map((member) => {
    const others = sample.filter((other) => other !== member);
    const total = others.reduce((sum, { reading }) => sum + similarity(member.reading.vector, reading.vector), 0);
    return { member, centrality: total / others.length };
  });
  return ranked.sort((one, other) => other.centrality - one.centrality).map(({ member }) => member);
}
