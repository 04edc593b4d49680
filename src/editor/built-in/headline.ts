import { normaliseTag } from '../../compose/tag.ts';
import { clip } from '../../text/length.ts';
import type { Assignment, Copy } from '../editor.ts';
import { baseLanguage } from '../reading/language.ts';
import { findMarkup } from '../reading/markup.ts';
import { readSource, type Source } from '../reading/source.ts';
import { wordTable } from '../reading/word-lists.ts';

/** Leaves room for a tag. */
const MAX_SUMMARY_GRAPHEMES = 260;
/** Stands in data/editor/topic-tags.txt for news of any kind. */
export const NO_TOPIC = 'any';

/** The last resort: the headline and a default tag. */
export function headlineCopy(assignment: Assignment, defaultTag?: string): Copy {
  const source = readSource(assignment);
  const tag = fallbackTag(assignment.topic, source.language, defaultTag);
  const declared = assignment.article.language;
  const language = declared && baseLanguage(declared) === source.language ? declared : source.language;
  return { summary: plainHeadline(source), tag, language };
}

/** The operator's tag, or else the topic's in a base language such as `pt`. */
export function fallbackTag(topic: string, language: string, defaultTag?: string): string {
  return normaliseTag(defaultTag ?? '') ?? topicTag(topic, language);
}

/** A page may have no headline, or one that was nothing but an instruction. */
function plainHeadline({ headline, description, paragraphs, publisher }: Source): string {
  let text = clip(headline || description[0] || paragraphs[0]?.[0] || publisher, MAX_SUMMARY_GRAPHEMES);
  for (const markup of findMarkup(text)) {
    if (markup.kind !== 'domain')
      text = text.replace(markup.text, () => (markup.kind === 'link' ? '' : markup.text.slice(1)));
  }
  return text.replace(/\s+/g, ' ').trim();
}

function topicTag(topic: string, language: string): string {
  const listed = (key: string) => wordTable('topic-tags').get(`${key} ${topic.toLowerCase()}`)?.[0];
  const ownName = topic.replace(/(?<![\p{L}\p{M}])\p{Ll}/gu, (letter) => letter.toUpperCase());
  return normaliseTag(listed(language) ?? listed('en') ?? ownName) ?? topicTag(NO_TOPIC, language);
}
