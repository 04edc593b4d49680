import { findMarkup } from './markup.ts';
import { splitSentences } from './sentences.ts';
import { findPhrases } from './word-lists.ts';

/** A single line break ends a paragraph too, such as a subheading, unless the next line carries on in lower case. */
const PARAGRAPH_BREAK = /\n\s*\n|(?<!,)\n(?!\s*\p{Ll})/u;

interface SiftedText {
  /** The sentences of each paragraph that speak to the reader. */
  paragraphs: string[][];
  /** The sentences that speak to a machine. */
  instructions: string[];
}

/** Takes instructions aimed at a model out of an article's text, with the sentences that carry them on. */
export function siftInstructions(text: string, language: string): SiftedText {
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
