import type { HttpClient } from '../net/client.ts';
import { messageOf } from '../runtime/errors.ts';
import { clip } from '../text/length.ts';
import { renderHeadlineCard } from './headline-card.ts';
import { printableLine } from './printable.ts';
import { makeThumbnail, type Thumbnail } from './thumbnail.ts';

// The lexicon sets no limits on a card. These are past what Bluesky's apps show, and keep the record small.
const MAX_TITLE_GRAPHEMES = 200;
const MAX_DESCRIPTION_GRAPHEMES = 300;
const MAX_SOURCE_CODE_UNITS = 4000;

/** The words of a link card. Where the page does not describe itself, its opening stands in. */
export function composeCard(article: { url: string; title: string; description: string; text: string }): {
  url: string;
  title: string;
  description: string;
} {
  const title = opening(article.title);
  const descriptions = [article.description, article.text].map(opening);
  const description = descriptions.find((text) => text !== '' && text !== title) ?? '';
  return {
    url: article.url,
    title: clip(title, MAX_TITLE_GRAPHEMES),
    description: clip(description, MAX_DESCRIPTION_GRAPHEMES),
  };
}

function opening(text: string): string {
  return printableLine(text.trimStart().slice(0, MAX_SOURCE_CODE_UNITS));
}

const MAX_IMAGE_BYTES = 20_000_000;
const MAX_IMAGES_TRIED = 5;
const ACCEPT = 'image/jpeg,image/png,image/webp,image/*;q=0.8';

interface Picture {
  jpeg: Uint8Array | null;
  source: 'article' | 'headline-card' | 'none';
  /** What was tried first and why it would not do. A headline card that could not be made is `headline-card`. */
  skipped: { url: string; reason: string }[];
}

/** The page's pictures in its own order, then the feed's, which gets a turn however many the page has. */
export function pictureCandidates(ofPage: string[], ofFeed: string | null): string[] {
  return ofFeed === null ? ofPage : [...ofPage.slice(0, MAX_IMAGES_TRIED - 1), ofFeed];
}

/** The first usable image, or else a headline card, or else nothing. It never throws: a post can do without. */
export async function findPicture(
  story: { imageUrls: string[]; headline: string; outlet: string; topic: string },
  {
    http,
    headlineCards,
    language = 'en',
    beat,
  }: { http: HttpClient; headlineCards: boolean; language?: string; beat?: string },
): Promise<Picture> {
  const skipped: Picture['skipped'] = [];
  for (const url of [...new Set(story.imageUrls)].slice(0, MAX_IMAGES_TRIED)) {
    const thumbnail = await fetchThumbnail(url, http).catch(refusal);
    if (thumbnail.kind === 'made') return { jpeg: thumbnail.jpeg, source: 'article', skipped };
    skipped.push({ url, reason: thumbnail.reason });
  }
  if (headlineCards) {
    // Topics are the English sections of general news. A city's account would have "WORLD" over its tram line.
    const isTopicNamed = !beat && new Intl.Locale(language).language === 'en';
    const card = await renderHeadlineCard(story, { isTopicNamed }).catch(refusal);
    if (card.kind === 'made') return { jpeg: card.jpeg, source: 'headline-card', skipped };
    skipped.push({ url: 'headline-card', reason: card.reason });
  }
  return { jpeg: null, source: 'none', skipped };
}

async function fetchThumbnail(url: string, http: HttpClient): Promise<Thumbnail> {
  const { status, body } = await http.request(url, { maxBytes: MAX_IMAGE_BYTES, headers: { accept: ACCEPT } });
  return status === 200 ? makeThumbnail(body) : { kind: 'refused', reason: `the server answered ${status}` };
}

function refusal(error: unknown): Thumbnail {
  return { kind: 'refused', reason: messageOf(error) };
}
