import { learnBoilerplate, type Sentences } from './boilerplate.ts';
import { addWeight, type NewsText, normalise, type Vector } from './similarity.ts';
import { createVocabulary, type Word } from './vocabulary.ts';

/** A text as it is compared: its telling words in order, without boilerplate, and their weights. */
export interface Reading {
  title: Word[];
  lead: Word[];
  /** With its boilerplate. */
  wholeLead: Word[];
  vector: Vector;
}

export interface Corpus {
  readings: Reading[];
  /** How far its word statistics can be trusted: near 0 for a handful of texts, near 1 for hundreds. */
  trust: number;
  /** Reads any text, in the corpus or not, without changing the statistics. Each object is read once. */
  read(text: NewsText): Reading;
}

const MAX_TITLE_CHARACTERS = 300;
const MAX_LEAD_CHARACTERS = 500;
/** A word in the headline counts as this many at the start of the lead. */
const TITLE_WEIGHT = 2;
/** News puts what matters first: a word this far into the lead counts half. */
const HALF_WEIGHT_WORDS = 25;
/** Rarity is judged as if there were this many more texts, or a word shared by two of three would look common. */
const UNSEEN_TEXTS = 20;
const UNSEEN_TEXTS_WITH_COMMON_WORD = 6;
/** A word that one text has weighs no more than one that two share. */
const LEAST_TEXTS = 2;

// Three letters before a full stop, so that "U.S." and "Mr." end no sentence.
const SENTENCE_BREAK = /[.!?…](?<=[^\s.]{3}.)["”’]?\s|[。！？\n]/;

/** Learns from the texts which words are rare and which sentences are boilerplate. */
export function createCorpus(texts: NewsText[]): Corpus {
  const wordsOf = createVocabulary();

  function split({ title, lead }: NewsText): Sentences {
    const sentences = lead.slice(0, MAX_LEAD_CHARACTERS).split(SENTENCE_BREAK).map(wordsOf);
    return { title: wordsOf(title.slice(0, MAX_TITLE_CHARACTERS)), lead: sentences.filter(({ length }) => length > 0) };
  }

  const sentences = new Map(texts.map((text) => [text, split(text)]));
  const withoutBoilerplate = learnBoilerplate(sentences.values());

  function tally(text: Sentences): Reading {
    const wholeLead = join(text.lead);
    const kept = withoutBoilerplate(text);
    const lead = kept.length === text.lead.length ? wholeLead : join(kept);
    return { title: text.title, lead, wholeLead, vector: countTerms(text.title, lead) };
  }

  const known = new Map<NewsText, Reading>();
  const readings = Array.from(sentences, ([text, parts]) => {
    const reading = tally(parts);
    known.set(text, reading);
    sentences.delete(text);
    addToStatistics(reading);
    return reading;
  });
  for (const { vector } of readings) weighByRarity(vector, readings.length);

  return {
    readings,
    trust: readings.length / (readings.length + UNSEEN_TEXTS),
    read(text) {
      let reading = known.get(text);
      if (!reading) {
        reading = tally(split(text));
        weighByRarity(reading.vector, readings.length);
        known.set(text, reading);
      }
      return reading;
    },
  };
}

/** Several times faster than `flat`. */
function join([first = [], ...rest]: Word[][]): Word[] {
  return first.concat(...rest);
}

function countTerms(title: Word[], lead: Word[]): Vector {
  const counts: Vector = { terms: [], weights: [] };
  for (const { term } of title) addWeight(counts, term, TITLE_WEIGHT);
  lead.forEach(({ term }, at) => {
    addWeight(counts, term, HALF_WEIGHT_WORDS / (HALF_WEIGHT_WORDS + at));
  });
  // Copied to shed the spare room that a growing array keeps.
  return { terms: counts.terms.slice(), weights: counts.weights.slice() };
}

function addToStatistics({ title, lead, vector }: Reading): void {
  for (const term of vector.terms) term.texts += 1;
  for (const words of [title, lead]) {
    for (const { term, shape } of words) if (shape === 'lower') term.lowerCaseUses += 1;
  }
}

/** Turns counts into TF-IDF weights, in place. A word's second mention adds less than its first. */
function weighByRarity(vector: Vector, texts: number): void {
  vector.terms.forEach((term, at) => {
    const having = Math.max(LEAST_TEXTS, term.texts) + (term.common ? UNSEEN_TEXTS_WITH_COMMON_WORD : 0);
    vector.weights[at] = Math.sqrt(vector.weights[at] ?? 0) * Math.log((texts + UNSEEN_TEXTS) / having);
  });
  normalise(vector);
}
