import type { StoredFacet } from '../store/posts.ts';
import { MAX_TAG_CODE_UNITS } from './tag.ts';

export type TagFacet = StoredFacet;

const HASHTAG = /(?<=^|\s)([#＃])(?!\ufe0f)((?:(?!\u20e2)[^\s\u00ad\u2060\u200b-\u200d])+)/gu;

/** The facet for a hashtag that comes straight after `before`. Offsets are in UTF-8 bytes, and include the sign. */
export function tagFacet(before: string, tag: string, sign = '#'): TagFacet {
  const byteStart = Buffer.byteLength(before);
  return {
    index: { byteStart, byteEnd: byteStart + Buffer.byteLength(sign + tag) },
    features: [{ $type: 'app.bsky.richtext.facet#tag', tag }],
  };
}

/** The hashtags that Bluesky's own app would find in a post, without the mentions, links and cashtags it would add. */
export function hashtagFacets(text: string): TagFacet[] {
  return [...text.matchAll(HASHTAG)].flatMap(({ 1: sign, 2: word = '', index }) => {
    const characters = [...word];
    const tag = characters.slice(0, characters.findLastIndex((character) => /\P{P}/u.test(character)) + 1).join('');
    const isTag = /[^\d\p{P}]/u.test(tag) && tag.length <= MAX_TAG_CODE_UNITS;
    return isTag ? [tagFacet(text.slice(0, index), tag, sign)] : [];
  });
}
