import { MAX_POST_GRAPHEMES } from '../compose/post-text.ts';
import { graphemeCount } from '../text/length.ts';
import type { Assignment, Copy } from './editor.ts';
import { wordsOf } from './reading/words.ts';

/** The length that the shipped prompt asks for. */
export const USUAL_SUMMARY_GRAPHEMES = 200;

/** What the post's form leaves to an editor. An assignment stored by an earlier version states none of it. */
export function limitsOf({
  room = MAX_POST_GRAPHEMES,
  maxTags = 1,
  fixedTags = [],
}: Assignment): Required<Pick<Assignment, 'room' | 'maxTags' | 'fixedTags'>> {
  return { room, maxTags, fixedTags };
}

/** The first tags, as many as are wanted, without those that the post has already in any letter case or accents. */
export function allowedTags(tags: string[], assignment: Assignment): string[] {
  const { maxTags, fixedTags } = limitsOf(assignment);
  const spelling = (tag: string) => wordsOf(tag).join('');
  const all = [...fixedTags, ...tags].map(spelling);
  return tags.filter((tag, at) => all.indexOf(spelling(tag)) === fixedTags.length + at).slice(0, maxTags);
}

/** In graphemes. */
export function lengthWith(summary: string, tags: string[]): number {
  return graphemeCount([summary, ...tags].join(' #'));
}

/** The first tags, as many as fit beside the summary. */
export function fittingTags(summary: string, tags: string[], room: number): Pick<Copy, 'tag' | 'moreTags'> {
  const [tag = '', ...moreTags] = tags.filter((_, at) => lengthWith(summary, tags.slice(0, at + 1)) <= room);
  return moreTags.length > 0 ? { tag, moreTags } : { tag };
}
