import { clip } from '../../text/length.ts';
import { type Assignment, BUILT_IN, type Copy, type Edited } from '../editor.ts';
import { allowedTags, fittingTags, lengthWith, limitsOf } from '../post-limits.ts';
import { baseLanguage } from '../reading/language.ts';
import { findMarkup } from '../reading/markup.ts';
import { readSource, type Source } from '../reading/source.ts';
import { extractSummary } from './summary.ts';
import { chooseTags } from './tag.ts';

/** Leaves room for a tag. */
const MAX_HEADLINE_GRAPHEMES = 260;

/** A post made of the article's own sentences, or of its headline when none of them tells the story. */
export function writeCopy(assignment: Assignment, defaultTag: string | undefined): Edited<Copy> {
  const source = readSource(assignment);
  const { room } = limitsOf(assignment);
  const longest = extractSummary(source, room, assignment.follows);
  if (longest === undefined) {
    const notes = ['No sentence of the article stands alone, so the post is its headline.'];
    return { value: headlineCopy(assignment, defaultTag, source), by: BUILT_IN, notes };
  }

  // A passage that leaves no room for the best tag gives way to a shorter one. If there is none, the tag gives way.
  const copyOf = (summary: string) => taggedCopy(summary, assignment, source, defaultTag);
  const bestTag = tagsFor(longest, assignment, source, defaultTag).slice(0, 1);
  if (lengthWith(longest, bestTag) <= room) return { value: copyOf(longest), by: BUILT_IN, notes: [] };
  const shorter = extractSummary(source, room - lengthWith('', bestTag), assignment.follows);
  return { value: copyOf(shorter ?? longest), by: BUILT_IN, notes: [] };
}

/** The last resort: the headline and its tags. */
export function headlineCopy(
  assignment: Assignment,
  defaultTag?: string,
  source: Source = readSource(assignment),
): Copy {
  const headline = plainHeadline(source, Math.min(limitsOf(assignment).room, MAX_HEADLINE_GRAPHEMES));
  return taggedCopy(headline, assignment, source, defaultTag);
}

function taggedCopy(summary: string, assignment: Assignment, source: Source, defaultTag: string | undefined): Copy {
  const tags = tagsFor(summary, assignment, source, defaultTag);
  return {
    summary,
    ...fittingTags(summary, tags, limitsOf(assignment).room),
    language: postLanguage(assignment, source),
  };
}

function tagsFor(summary: string, assignment: Assignment, source: Source, defaultTag: string | undefined): string[] {
  return allowedTags(chooseTags(source, summary, assignment.topic, defaultTag), assignment);
}

/** The language of the article's words, with the region that the page declares for it. */
function postLanguage({ article: { language: declared } }: Assignment, { language }: Source): string {
  return declared && baseLanguage(declared) === language ? declared : language;
}

/** A page may have no headline, or one that was nothing but an instruction. */
function plainHeadline({ headline, description, paragraphs, publisher }: Source, room: number): string {
  let text = clip(headline || description[0] || paragraphs[0]?.[0] || publisher, room);
  for (const markup of findMarkup(text)) {
    if (markup.kind !== 'domain')
      text = text.replace(markup.text, () => (markup.kind === 'link' ? '' : markup.text.slice(1)));
  }
  return text.replace(/\s+/g, ' ').trim();
}
