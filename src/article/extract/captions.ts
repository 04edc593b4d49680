import { shownText } from './outline.ts';
import { textSize } from './paragraphs.ts';
import type { Tag } from './tree.ts';
import { wordingFinder } from './wording.ts';

/** A longer paragraph, in characters, is the story's own even if a picture's credit has run into it. */
const MAX_CAPTION_SIZE = 400;

/** Some outlets put this after the story's own summary, so it is no sign of a caption. */
const CLOSING_CREDIT = /\(image credit:[^()]*\)/gi;

const findCaptionWording = wordingFinder('pages/caption-wording.txt');

export function isWordedAsCaption(text: string): boolean {
  return textSize(text) <= MAX_CAPTION_SIZE && findCaptionWording(text.replace(CLOSING_CREDIT, '')) !== undefined;
}

/** Whether the page's description of itself is a picture's caption. Some sites fill it from the first text they find. */
export function describesPicture(description: string, tags: Tag[], body: string[]): boolean {
  const opening = description.replace(/\s*(?:…|\.\.\.)$/, '');
  if (opening === '') return false;
  if (isWordedAsCaption(opening)) return true;
  if (body.some((paragraph) => paragraph.includes(opening))) return false;
  return tags.some(
    (tag) =>
      (tag.name === 'figcaption' || /caption/i.test(tag.attributes.class ?? '')) && shownText(tag).includes(opening),
  );
}

/** Whether an element holds a picture and no text but what the picture's `alt` says too. */
export function isCaptionBox(tag: Tag): boolean {
  const image = tag.children.find((child) => typeof child !== 'string' && child.name === 'img');
  const alt = typeof image === 'object' ? image.attributes.alt?.trim() : undefined;
  return alt !== undefined && alt !== '' && tag.name !== 'a' && shownText(tag) === alt;
}
