import type { Reading } from './corpus.ts';
import { COPY_SIMILARITY, similarity } from './similarity.ts';
import type { Term, Word } from './vocabulary.ts';

/** Two headlines follow one template when this share of the shorter one's ordinary words is in the other. */
const TEMPLATE_SHARE = 0.6;
const LEAST_TEMPLATE_WORDS = 2;
const TEMPLATE_SIMILARITY = 0.5;
/** Leads that agree on fewer words than this may do so by chance. */
const LEAST_LEAD_WORDS = 6;
/** A word written in lower case in more than this share of its texts is no name, whatever a headline does to it. */
const NAME_LOWER_CASE_SHARE = 0.2;
/** In a post that has only a text, this many words stand in for the headline. */
const UNTITLED_HEADLINE_WORDS = 12;

/** The same lead word for word, though one may be cut shorter. */
export function haveSameLead(one: Reading, other: Reading): boolean {
  if (Math.min(one.lead.length, other.lead.length) < LEAST_LEAD_WORDS) return false;
  // The shorter lead's last word may itself be cut.
  const length = Math.min(one.wholeLead.length, other.wholeLead.length) - 1;
  return one.wholeLead.every(({ term }, at) => at >= length || term === other.wholeLead[at]?.term);
}

/** One headline pattern filled in with different names: earthquakes in two places, or two firms' results. */
export function haveRivalNames(one: Reading, other: Reading): boolean {
  return namesSomethingElse(one, other) && namesSomethingElse(other, one) && followOneTemplate(one, other);
}

/** Near-identical texts whose names all differ: one pattern filled in twice, as for floods in two towns. */
export function fillOneTemplate(one: Reading, other: Reading): boolean {
  if (similarity(one.vector, other.vector) < TEMPLATE_SIMILARITY || !haveRivalNames(one, other)) return false;
  const isNamedIn = (reading: Reading, text: Reading) =>
    headlineOf(reading).some((word) => isName(word, reading) && text.vector.terms.includes(word.term));
  // A bare headline may just have left a name out. With a lead or its own figures, it is about something else.
  const hasDetail = one.lead.length + other.lead.length > 0 || haveRivalFigures(one, other);
  return hasDetail && !isNamedIn(one, other) && !isNamedIn(other, one);
}

/** Each headline has a word that the other text lacks, either in the same pattern or as a name. */
export function mayBeOtherEvent(one: Reading, other: Reading): boolean {
  if (namesSomethingElse(one, other) && namesSomethingElse(other, one)) return true;
  const bothDiffer = wordsMissingFrom(other, one).length > 0 && wordsMissingFrom(one, other).length > 0;
  return bothDiffer && followOneTemplate(one, other);
}

/** The same text, or the same lead under an edited headline. */
export function isCopy(one: Reading, original: Reading): boolean {
  if (haveRivalNames(one, original) || hasNewFigure(one, original)) return false;
  const addsNothing = wordsMissingFrom(original, one).length === 0;
  return haveSameLead(one, original) || (addsNothing && similarity(one.vector, original.vector) >= COPY_SIMILARITY);
}

/** Each headline has a figure that the other text lacks. */
function haveRivalFigures(one: Reading, other: Reading): boolean {
  return hasNewFigure(one, other) && hasNewFigure(other, one);
}

/** The terms that two texts share, other than those that all news has. */
export function tellingTermsInBoth(one: Reading, other: Reading): Term[] {
  return one.vector.terms.filter((term) => !term.common && other.vector.terms.includes(term));
}

/** Two texts with leads have one name in common, such as their town's, and nothing else. */
export function shareOnlyAName(one: Reading, other: Reading): boolean {
  const shared = tellingTermsInBoth(one, other);
  return one.lead.length > 0 && other.lead.length > 0 && shared.length === 1 && !shared.some(isOrdinary);
}

export function shareAFigure({ title, lead }: Reading, other: Reading): boolean {
  return title.concat(lead).some((word) => isFigure(word) && other.vector.terms.includes(word.term));
}

/** The headline has a figure that the other text lacks. */
export function hasNewFigure(one: Reading, other: Reading): boolean {
  return wordsMissingFrom(other, one).some(isFigure);
}

function followOneTemplate(one: Reading, other: Reading): boolean {
  const own = ordinaryWords(one);
  const others = ordinaryWords(other);
  const shared = own.filter((word) => others.some(({ term }) => term === word.term)).length;
  return shared >= Math.max(LEAST_TEMPLATE_WORDS, TEMPLATE_SHARE * Math.min(own.length, others.length));
}

function ordinaryWords(reading: Reading): Word[] {
  return headlineOf(reading).filter((word) => !isFigure(word) && !isName(word, reading));
}

function namesSomethingElse(reading: Reading, other: Reading): boolean {
  return headlineOf(reading).some((word) => isName(word, reading) && !other.vector.terms.includes(word.term));
}

function wordsMissingFrom(text: Reading, source: Reading): Word[] {
  return headlineOf(source).filter(({ term }) => !text.vector.terms.includes(term));
}

/** A capital proves nothing at the start of a headline or in Title Case, unless the lead has it too. */
export function isName(word: Word, { title, lead }: Reading): boolean {
  const { term, shape } = word;
  if (shape !== 'capital' || term.common || isOrdinary(term)) return false;
  return lead.includes(word) || (word !== title[0] && title.some((other) => other.shape === 'lower'));
}

export function isOrdinary({ lowerCaseUses, texts }: Term): boolean {
  return lowerCaseUses > NAME_LOWER_CASE_SHARE * texts;
}

export function headlineOf({ title, lead }: Reading): Word[] {
  return title.length > 0 ? title : lead.slice(0, UNTITLED_HEADLINE_WORDS);
}

export function isFigure({ shape }: Word): boolean {
  return shape === 'figure';
}
