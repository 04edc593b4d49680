import { isWordedAsCaption } from './captions.ts';
import { withoutClutter } from './clutter.ts';
import { type Paragraph, paragraphsOf, textSize } from './paragraphs.ts';
import { readablePart } from './readable.ts';
import { joinStoryParts } from './story-parts.ts';
import type { Tag } from './tree.ts';
import { wordingFinder } from './wording.ts';

/** Longer paragraphs, in characters, are the writer's own even when they sound like a pitch. */
const MAX_PITCH_SIZE = 350;

/** A line shorter than this, in characters, with no sentence end is a label: a date, a byline, a section name. */
const MAX_LABEL_SIZE = 70;

/** A paragraph with more of its text than this in links points at another page. */
const MAX_LINK_SHARE = 0.75;

const MIN_NOTE_ITALIC_SHARE = 0.9;

/** So many labels in a row are a list, such as results or tour dates. */
const MIN_LIST_LINES = 6;

const MAX_BOILERPLATE_PARAGRAPHS = 4;

/** A paragraph this long, in characters, that holds this many of the other paragraphs is a second copy of the story. */
const MIN_COPY_SIZE = 1000;
const MIN_COPIED_PARAGRAPHS = 3;
/** Only the first so many paragraphs are looked for in it. */
const MAX_PARAGRAPHS_SOUGHT = 30;

const findPitch = wordingFinder('pages/pitch-wording.txt');

/** The article's own paragraphs, in order. */
export async function readBody(root: Tag, headlines: string[], headlinePath: Tag[]): Promise<string[]> {
  const paragraphs = paragraphsOf(await readablePart(joinStoryParts(withoutClutter(root, headlinePath)))).filter(
    (paragraph) => !headlines.includes(paragraph.text) && !isPitch(paragraph) && !isWordedAsCaption(paragraph.text),
  );
  const story = withoutLabels(withoutBoilerplate(withoutCopies(paragraphs)));
  return story.filter((paragraph) => !isPointer(paragraph)).map(({ text }) => text);
}

/** Templates repeat the story as one unbroken block, for search engines or for another layout. */
function withoutCopies(paragraphs: Paragraph[]): Paragraph[] {
  const isLong = ({ text }: Paragraph) => textSize(text) >= MIN_COPY_SIZE;
  const sought = paragraphs
    .filter((paragraph) => !isLong(paragraph) && textSize(paragraph.text) >= MAX_LABEL_SIZE)
    .slice(0, MAX_PARAGRAPHS_SOUGHT);
  const isCopy = (long: Paragraph) =>
    sought.filter(({ text }) => long.text.includes(text)).length >= MIN_COPIED_PARAGRAPHS;
  return paragraphs.filter((paragraph) => !(isLong(paragraph) && isCopy(paragraph)));
}

/** A press release ends with "About the company" and a paragraph or two. */
function withoutBoilerplate(paragraphs: Paragraph[]): Paragraph[] {
  const start = paragraphs.findLastIndex((paragraph) => isLabel(paragraph) && /^About \p{Lu}/u.test(paragraph.text));
  const after = paragraphs.length - start - 1;
  return start > after && after <= MAX_BOILERPLATE_PARAGRAPHS ? paragraphs.slice(0, start) : paragraphs;
}

function withoutLabels(paragraphs: Paragraph[]): Paragraph[] {
  const isProse = (paragraph: Paragraph) => !isLabel(paragraph) && !isPointer(paragraph);
  const first = paragraphs.findIndex(isProse);
  const last = paragraphs.findLastIndex(
    (paragraph) => isProse(paragraph) && paragraph.kind !== 'heading' && !isNote(paragraph),
  );
  if (last < 0) return paragraphs;
  const endsInList =
    paragraphs.slice(last + 1).filter((paragraph) => isLabel(paragraph) && !isPointer(paragraph)).length >=
    MIN_LIST_LINES;
  return paragraphs.slice(first, endsInList ? undefined : last + 1);
}

function isPitch({ text, kind }: Paragraph): boolean {
  return kind !== 'quote' && textSize(text) <= MAX_PITCH_SIZE && !/^["“„«]/.test(text) && findPitch(text) !== undefined;
}

function isPointer({ linkShare, kind }: Paragraph): boolean {
  return linkShare > MAX_LINK_SHARE && kind !== 'quote';
}

/** What follows a story in italics is about its writer or its publisher. */
function isNote({ italicShare, kind }: Paragraph): boolean {
  return italicShare >= MIN_NOTE_ITALIC_SHARE && kind === 'text';
}

function isLabel({ text, kind }: Paragraph): boolean {
  if (kind === 'item' || kind === 'quote') return false;
  return textSize(text) < MAX_LABEL_SIZE && !/[\p{Sentence_Terminal}…"”»」]$/u.test(text);
}
