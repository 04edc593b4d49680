import type { Assignment } from '../editor.ts';
import { baseLanguage, languageOf } from './language.ts';
import { findMarkup } from './markup.ts';
import { splitSentences } from './sentences.ts';
import { findPhrases } from './word-lists.ts';
import { wordsOf } from './words.ts';

/** The most text that a post is checked against. A model is shown far less, so all its facts must be within this. */
const MAX_SOURCE_CHARACTERS = 60_000;

/** All that a post may draw on, without any instructions planted in it. */
export interface Source {
  language: string;
  headline: string;
  publisher: string;
  /** The article's text alone, as the sentences of each paragraph. */
  paragraphs: string[][];
  description: string[];
  /** Headline, description, text, publisher and earlier post, a sentence to a line. */
  text: string;
  words: string[];
  instructions: string;
}

/** A single line break ends a paragraph too, such as a subheading, unless the next line carries on in lower case. */
const PARAGRAPH_BREAK = /\n\s*\n|(?<!,)\n(?!\s*\p{Ll})/u;

interface SiftedText {
  /** The sentences of each paragraph that speak to the reader. */
  paragraphs: string[][];
  /** The sentences that speak to a machine. */
  instructions: string[];
}

export function readSource({ article, follows, language: wanted }: Assignment): Source {
  const language = languageOf(`${article.title} ${article.text}`, article.language) ?? baseLanguage(wanted) ?? 'en';
  const sift = (part: string) => siftInstructions(part.slice(0, MAX_SOURCE_CHARACTERS), language);
  const [title, description, body] = [sift(article.title), sift(article.description), sift(article.text)];
  const parts = [title, description, body, ...[article.publisher, follows?.title ?? '', follows?.lead ?? ''].map(sift)];
  const text = parts.flatMap(({ paragraphs }) => paragraphs.flat()).join('\n');
  return {
    language,
    headline: title.paragraphs.flat().join(' '),
    publisher: article.publisher,
    paragraphs: body.paragraphs,
    description: description.paragraphs.flat(),
    text,
    words: wordsOf(text),
    instructions: parts.flatMap(({ instructions }) => instructions).join('\n'),
  };
}

/** Takes instructions aimed at a model out of an article's text, with the sentences that carry them on. */
function siftInstructions(text: string, language: string): SiftedText {
  const sifted: SiftedText = { paragraphs: [], instructions: [] };
  let instructing = false;
  for (const paragraph of text.split(PARAGRAPH_BREAK)) {
    const kept: string[] = [];
    for (const sentence of splitSentences(paragraph, language)) {
      const found = findPhrases('instructions', sentence);
      instructing = found.has('order') || (instructing && (found.has('sequel') || findMarkup(sentence).length > 0));
      (instructing ? sifted.instructions : kept).push(sentence);
    }
    if (kept.length > 0) sifted.paragraphs.push(kept);
  }
  return sifted;
}
