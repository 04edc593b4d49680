import { literal } from '../../text/pattern.ts';
import { spellingsOf } from './phrases.ts';
import type { FeedRules } from './sorter.ts';

const NEW_RECORD = '"operation":"create"';
/** A link starts a JSON string, and an escape can hide anything. */
const ALWAYS_READ = ['"http', '\\u'];
/** What JSON escapes, and what a phrase matches in more than one form. */
const VARIABLE = /[\s"'’\\/\p{Cc}]/u;

/**
 * Whether a frame needs parsing. Most are new posts with no link and no sign of any feed's terms, and looking for
 * those signs in the raw text costs a third as much. When in doubt, the frame is parsed.
 */
export function createSkimmer(feeds: FeedRules[]): (frame: string) => boolean {
  const signs = new RegExp([...ALWAYS_READ, ...feeds.flatMap(signsOf)].map(literal).join('|'), 'iu');
  return (frame) => !frame.includes(NEW_RECORD) || signs.test(frame);
}

/** The frame of any post without a link that belongs in the feed holds one of these. */
function signsOf({ words, hashtags, domains, authors, languages }: FeedRules): string[] {
  if (words.length + hashtags.length + domains.length > 0)
    return spellingsOf([...words, ...hashtags]).map(longestPiece);
  return authors.length > 0 ? authors : languages.map((language) => `"${language}`);
}

function longestPiece(term: string): string {
  return term.split(VARIABLE).reduce((longest, piece) => (piece.length > longest.length ? piece : longest));
}
