import { agreedHeadline } from '../../article/extract/headline.ts';
import type { Article } from '../../article/page.ts';
import { isFrontPage } from '../../net/canonical.ts';
import { splitWords, stemOf } from '../../stories/words.ts';

/** How much of a page's text, in characters, counts as its lead and as its opening, and how much is compared at all. */
const LEAD_CHARACTERS = 300;
const OPENING_CHARACTERS = 800;
const MAX_COMPARED_CHARACTERS = 6000;

/** A longer text, in characters, is no mere notice. */
const MAX_NOTICE_CHARACTERS = 600;

/** An undated page with this many linked headings is a section or a topic, unless it has the item's headline. */
const MIN_TEASERS = 3;

// Shares of one text's words that are found in another.
/** A headline is about the item with this share of its words in the item's headline and summary. */
const MIN_RELATED_SHARE = 0.3;
/** Under such a headline, the text need only have this share of the item's words. A notice has next to none. */
const MIN_MENTIONED_SHARE = 0.2;
/** Under any other headline, the opening must have this share. */
const MIN_TOLD_SHARE = 0.5;
/** A heading with this share of the item's headline is that headline. */
const MIN_SAME_SHARE = 0.8;

/** One word in common is chance. */
const MIN_SHARED_WORDS = 2;

/** A summary with fewer words than this beyond its headline's says too little to be looked for. */
const MIN_DETAIL_WORDS = 5;

type Words = Set<string>;

type PageMatch = { kind: 'same'; headline: string } | { kind: 'other'; reason: string };

/** Whether a page is the report that the feed's item announced, and if so which headline the evidence agrees on. */
export function matchPage(item: { title: string; summary: string }, page: Article): PageMatch {
  const siteName = wordsOf(page.siteName ?? '');
  const ownWords = (text: string) => without(wordsOf(text), siteName);
  const title = ownWords(item.title);
  const summary = ownWords(item.summary);
  const announced = new Set([...title, ...summary]);
  const shareOfItemIn = (words: Words) => Math.max(shareIn(title, words), shareIn(summary, words));
  const firstWords = (characters: number) => wordsOf(page.text.slice(0, characters));
  const likeness = (heading: string) => (heading === item.title ? 1 : shareIn(title, wordsOf(heading)));

  const related = page.headlines.filter(
    ({ text }) => Math.max(likeness(text), shareIn(ownWords(text), announced)) >= MIN_RELATED_SHARE,
  );
  const listing = listingReason(page, related.length > 0, likeness);
  if (listing) return other(listing);

  const text = firstWords(MAX_COMPARED_CHARACTERS);
  if (related.length > 0) {
    const headline = agreedHeadline(related, item.title);
    const isMentioned = Math.max(shareOfItemIn(text), shareIn(ownWords(headline), text)) >= MIN_MENTIONED_SHARE;
    // A notice of withdrawal may quote the headline, but has none of the story's details.
    const details = without(summary, title);
    const isNotice =
      page.text.length <= MAX_NOTICE_CHARACTERS &&
      details.size >= MIN_DETAIL_WORDS &&
      shareIn(details, text) === 0 &&
      page.text.includes(headline);
    if (isMentioned && !isNotice) return { kind: 'same', headline };
    return other("the text under the headline is not the item's story");
  }

  const opensWithItem =
    shareOfItemIn(firstWords(LEAD_CHARACTERS)) >= MIN_MENTIONED_SHARE &&
    shareOfItemIn(firstWords(OPENING_CHARACTERS)) >= MIN_TOLD_SHARE;
  if (!opensWithItem) return other(`the page “${page.title}” is not the item's story`);
  const isRewritten = shareIn(ownWords(page.title), text) >= MIN_TOLD_SHARE;
  return { kind: 'same', headline: isRewritten ? page.title : item.title };
}

/** Why the page is a list of stories, if it is. `likeness` is the share of the item's headline that a heading has. */
function listingReason(page: Article, isRelated: boolean, likeness: (heading: string) => number): string | undefined {
  if (isFrontPage(page.url) && (page.entries.length > 0 || !isRelated)) return 'the link leads to the front page';
  const closest = Math.max(0, ...page.headlines.map(({ text }) => likeness(text)));
  if (closest >= MIN_SAME_SHARE) return undefined;
  if (page.isLive || page.entries.some(({ heading }) => likeness(heading) >= MIN_SAME_SHARE)) {
    return `the item is only one entry of the page “${page.title}”`;
  }
  const teasers = page.entries.filter(({ isLink }) => isLink).length;
  const isIndex = page.currentUntil === null && teasers >= MIN_TEASERS && closest < MIN_TOLD_SHARE;
  return isIndex ? `the page “${page.title}” is a list of other stories` : undefined;
}

function without(words: Words, others: Words): Words {
  return new Set([...words].filter((word) => !others.has(word)));
}

function other(reason: string): PageMatch {
  return { kind: 'other', reason };
}

function wordsOf(text: string): Words {
  return new Set(splitWords(text).flatMap((word) => stemOf(word) ?? []));
}

function shareIn(words: Words, among: Words): number {
  const shared = [...words].filter((word) => among.has(word)).length;
  return shared === 0 || shared < Math.min(MIN_SHARED_WORDS, words.size) ? 0 : shared / words.size;
}
