import { clip } from '../../text/length.ts';
import type { Assignment, Copy } from '../editor.ts';
import { baseLanguage } from '../reading/language.ts';
import { findMarkup } from '../reading/markup.ts';
import { readSource, type Source } from '../reading/source.ts';
import { chooseTag } from './tag.ts';

/** Leaves room for a tag. */
const MAX_SUMMARY_GRAPHEMES = 260;

/** The last resort: the headline and its tag. */
export function headlineCopy(assignment: Assignment, defaultTag?: string): Copy {
  const source = readSource(assignment);
  const tag = chooseTag(source, '', assignment.topic, defaultTag);
  return { summary: plainHeadline(source), tag, language: postLanguage(assignment, source) };
}

/** The language of the article's words, with the region that the page declares for it. */
export function postLanguage({ article: { language: declared } }: Assignment, { language }: Source): string {
  return declared && baseLanguage(declared) === language ? declared : language;
}

/** A page may have no headline, or one that was nothing but an instruction. */
export function plainHeadline({ headline, description, paragraphs, publisher }: Source): string {
  let text = clip(headline || description[0] || paragraphs[0]?.[0] || publisher, MAX_SUMMARY_GRAPHEMES);
  for (const markup of findMarkup(text)) {
    if (markup.kind !== 'domain')
      text = text.replace(markup.text, () => (markup.kind === 'link' ? '' : markup.text.slice(1)));
  }
  return text.replace(/\s+/g, ' ').trim();
}
