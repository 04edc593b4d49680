import { MAX_POST_GRAPHEMES } from '../../compose/post-text.ts';
import { graphemeCount } from '../../text/length.ts';
import { type Assignment, BUILT_IN, type Copy, type Edited } from '../editor.ts';
import { readSource } from '../reading/source.ts';
import { plainHeadline, postLanguage } from './headline.ts';
import { extractSummary } from './summary.ts';
import { chooseTag } from './tag.ts';

/** A post made of the article's own sentences, or of its headline when none of them tells the story. */
export function writeCopy(assignment: Assignment, defaultTag: string | undefined): Edited<Copy> {
  const source = readSource(assignment);
  const tagFor = (summary: string) => chooseTag(source, summary, assignment.topic, defaultTag);
  const roomBeside = (tag: string) => MAX_POST_GRAPHEMES - (tag ? graphemeCount(` #${tag}`) : 0);
  const extract = (room: number) => extractSummary(source, room, assignment.follows);

  const longest = extract(MAX_POST_GRAPHEMES);
  const tag = tagFor(longest ?? '');
  // A passage that leaves no room for the tag gives way to a shorter one. If there is none, the tag gives way.
  const passage = longest && graphemeCount(longest) > roomBeside(tag) ? (extract(roomBeside(tag)) ?? longest) : longest;
  const summary = passage ?? plainHeadline(source);
  return {
    value: {
      summary,
      tag: graphemeCount(summary) <= roomBeside(tag) ? tag : '',
      language: postLanguage(assignment, source),
    },
    by: BUILT_IN,
    notes: passage ? [] : ['No sentence of the article stands alone, so the post is its headline.'],
  };
}
