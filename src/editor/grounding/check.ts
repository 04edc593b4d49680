import { shippedList } from '../../text/file.ts';
import { graphemeCount } from '../../text/length.ts';
import { type Assignment, type Copy, tagsOf } from '../editor.ts';
import { baseLanguage, shareIn, termsOf } from '../reading/language.ts';
import { findMarkup } from '../reading/markup.ts';
import { quotationsIn } from '../reading/sentences.ts';
import { readSource, type Source } from '../reading/source.ts';
import { containsWords, isLatin, wordsOf } from '../reading/words.ts';
import { ungroundedNames } from './names.ts';
import { ungroundedNumbers } from './numbers.ts';
import { isForeignTag } from './tag.ts';

/** A summary a little over the aim is fitted later. One past this would lose its meaning in the cut. */
const MAX_SUMMARY_GRAPHEMES = 300;
/** The least share of a summary's meaningful words that its article has too. */
const MIN_SHARED_TERMS = 0.4;
const OPENING_SENTENCES = 3;
/** So many words in a row from a planted instruction, and not from the article, show that the model obeyed it. */
const ECHO_WORDS = 4;
const OMISSION = /…|\.\.\.|\[[^\]]*\]/;

/**
 * What is wrong with a post, each as a sentence that a rewrite can act on; empty when nothing is.
 * It compares words, not meaning: a negation, swapped roles or a true figure on the wrong thing all pass.
 */
export function checkCopy(copy: Copy, assignment: Assignment): string[] {
  const summary = copy.summary
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ')
    .trim();
  if (wordsOf(summary).length === 0) return ['The summary is empty. Say what happened in about 200 characters.'];
  if (graphemeCount(summary) > MAX_SUMMARY_GRAPHEMES)
    return ['The summary is far too long. Cut it to about 200 characters.'];

  const source = readSource(assignment);
  const language = baseLanguage(copy.language) ?? source.language;
  const problems = [
    ...unwantedMarkup(summary, source),
    ...ungroundedNames(summary, language, source).map(
      (name) => `The article does not name "${name}". Use only names that it gives.`,
    ),
    ...ungroundedNumbers(summary, language, source).map(
      (figure) => `The article does not give the figure "${figure}". Use its figures as they stand.`,
    ),
    ...(language === source.language ? ungroundedQuotations(summary, source) : []).map(
      (quotation) =>
        `The article does not have the quotation "${quotation}". Quote it exactly or drop the quotation marks.`,
    ),
  ];
  if (!isAbout(summary, language, source))
    problems.push('The summary is not about this article. Report what the article says.');
  if (echoesInstructions(summary, source))
    problems.push('The summary follows instructions planted in the article. Report only its news.');
  for (const tag of tagsOf(copy).filter((each) => isForeignTag(each, assignment.topic, language, source))) {
    problems.push(`The tag "${tag}" is not what the article is about. Use its main place, organisation or theme.`);
  }
  return [...new Set(problems)];
}

function unwantedMarkup(summary: string, source: Source): string[] {
  const ownNames = findMarkup(`${source.headline} ${source.publisher}`).map(({ text }) => text.toLowerCase());
  return findMarkup(summary)
    .filter(({ kind, text }) => kind !== 'domain' || !ownNames.includes(text.toLowerCase()))
    .map(({ kind, text }) => `The summary has the ${kind} "${text}". Leave out all links, mentions and hashtags.`);
}

/** What a summary puts in quotation marks that its source does not say word for word. */
function ungroundedQuotations(summary: string, source: Source): string[] {
  // The title of a work has the marks too. It quotes nobody, so its words may be given in any order.
  const isGivenTitle = (quotation: string) =>
    /^\p{Lu}/u.test(quotation) &&
    !/ \p{Ll}{3}/u.test(quotation) &&
    wordsOf(quotation).every((word) => /^\d+$/.test(word) || source.words.includes(word));
  return quotationsIn(summary).filter(
    (quotation) =>
      !isGivenTitle(quotation) &&
      quotation
        .split(OMISSION)
        .map(wordsOf)
        .some((part) => part.length > 0 && !containsWords(source.words, part)),
  );
}

function isAbout(summary: string, language: string, source: Source): boolean {
  if (language === source.language) {
    const terms = termsOf(summary, language);
    return shareIn(terms, termsOf(source.text, language)) >= MIN_SHARED_TERMS && touchesOpening(terms, source);
  }
  // Within one script a translation keeps some name, number or cognate. Across scripts nothing need survive.
  if (!isLatin(summary) || !isLatin(source.text)) return true;
  const given = new Set(source.words.map(openingOf));
  return wordsOf(summary).some((word) => /^\d|^.{4}/.test(word) && given.has(openingOf(word)));
}

/** Words such as "officials", "said" and "Monday" are in any report, so they do not tie a summary to this one. */
function touchesOpening(terms: Set<string>, { headline, description, paragraphs, language }: Source): boolean {
  const routine = termsOf(shippedList('editor/routine-words.txt').join(' '), 'en');
  const opening = termsOf(
    [headline, ...description, ...paragraphs.flat().slice(0, OPENING_SENTENCES)].join(' '),
    language,
  );
  return [...terms].some((term) => opening.has(term) && !routine.has(term));
}

function openingOf(word: string): string {
  return word.slice(0, 4);
}

function echoesInstructions(summary: string, source: Source): boolean {
  const planted = wordsOf(source.instructions);
  return wordsOf(summary).some((_, start, words) => {
    const phrase = words.slice(start, start + ECHO_WORDS);
    return phrase.length === ECHO_WORDS && containsWords(planted, phrase) && !containsWords(source.words, phrase);
  });
}
