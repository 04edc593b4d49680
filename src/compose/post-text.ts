import { clip, graphemeCount } from '../text/length.ts';
import { hashtagFacets, type TagFacet, tagFacet } from './facets.ts';
import { printableLine } from './printable.ts';
import { normaliseTag } from './tag.ts';

export const MAX_POST_GRAPHEMES = 300;
const MAX_POST_BYTES = 3000;

interface PostText {
  text: string;
  facets: TagFacet[];
}

type EditedPost =
  ({ kind: 'composed'; summary: string; tag: string | null } & PostText) | { kind: 'refused'; reason: string };

/**
 * The summary, cut to fit if it must be, and then the hashtag. Bluesky links only what has a facet, so
 * whatever looks like a mention, link or tag in the summary stays plain text.
 */
export function composeText(copy: { summary: string; tag: string | null }): PostText {
  const summary = printableLine(copy.summary);
  const tag = normaliseTag(copy.tag ?? '');
  if (!tag) return { text: clip(summary, MAX_POST_GRAPHEMES, MAX_POST_BYTES), facets: [] };

  const ending = ` #${tag}`;
  // Models often end the summary with the tag as well.
  const hasEnding = summary.slice(-ending.length).toLowerCase() === ending.toLowerCase();
  const fitted = clip(
    hasEnding ? summary.slice(0, -ending.length) : summary,
    MAX_POST_GRAPHEMES - graphemeCount(ending),
    MAX_POST_BYTES - Buffer.byteLength(ending),
  );
  const before = fitted && `${fitted} `;
  return { text: `${before}#${tag}`, facets: [tagFacet(before, tag)] };
}

/** An operator's own wording. It keeps its line breaks and all its hashtags, and is refused rather than cut. */
export function composeEdited(edited: string): EditedPost {
  const text = edited
    .split(/\r\n?|\n/)
    .map(printableLine)
    .join('\n')
    .trim();
  const reason = refusal(text);
  if (reason) return { kind: 'refused', reason };

  const facets = hashtagFacets(text);
  const bytes = Buffer.from(text);
  let summaryEnd = bytes.length;
  let main = facets[0];
  for (const facet of facets.toReversed()) {
    if (bytes.toString('utf8', facet.index.byteEnd, summaryEnd).trim()) break;
    summaryEnd = facet.index.byteStart;
    main = facet;
  }
  const summary = bytes.toString('utf8', 0, summaryEnd).trim();
  if (!summary) return { kind: 'refused', reason: 'The post has only hashtags. Write a summary before them.' };
  return { kind: 'composed', text, facets, summary, tag: main?.features[0]?.tag ?? null };
}

function refusal(text: string): string | undefined {
  if (!text) return 'The post is empty. Write a summary.';
  const length = graphemeCount(text);
  if (length > MAX_POST_GRAPHEMES) {
    return `The post has ${length} characters, and Bluesky allows ${MAX_POST_GRAPHEMES}. Remove ${length - MAX_POST_GRAPHEMES}.`;
  }
  const bytes = Buffer.byteLength(text);
  if (bytes > MAX_POST_BYTES) {
    return `The post takes ${bytes} bytes, and Bluesky allows ${MAX_POST_BYTES}. Shorten it, or use fewer emoji.`;
  }
  return undefined;
}
