import { clip } from '../text/length.ts';
import { printableLine } from './printable.ts';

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
