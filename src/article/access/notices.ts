import { paragraphsOf, textSize } from '../extract/paragraphs.ts';
import { isFurniture, isHidden, isTextless, type Tag } from '../extract/tree.ts';
import { wordingFinder } from '../extract/wording.ts';

/** A longer paragraph, in characters, is prose and not a notice to the reader. */
const MAX_NOTICE_SIZE = 600;

/** Quoted words are reported, not said to the reader. */
const QUOTATION =
  /"[^"]{1,120}"|“[^“”]{1,120}”|„[^„“]{1,120}“|«[^«»]{1,120}»|「[^「」]{1,120}」|‘[^‘’]{1,120}’(?!\p{L})/gu;

const FINDERS = {
  wall: wordingFinder('pages/wall-wording.txt'),
  meter: wordingFinder('pages/meter-wording.txt'),
  challenge: wordingFinder('pages/challenge-wording.txt'),
  consent: wordingFinder('pages/consent-wording.txt'),
  missing: wordingFinder('pages/missing-wording.txt'),
  placeholder: wordingFinder('pages/placeholder-wording.txt'),
};

export type NoticeKind = keyof typeof FINDERS;

/** The lines that a reader sees, apart from the site's menus and footer. Walls sit in boxes that are not article. */
export function shownLines(root: Tag): string[] {
  return paragraphsOf(root, (tag) => isTextless(tag) || isHidden(tag) || isFurniture(tag)).map(({ text }) => text);
}

/** The wording by which one of these lines is a notice of this kind. */
export function findNotice(kind: NoticeKind, lines: string[]): string | undefined {
  for (const line of lines) {
    if (textSize(line) > MAX_NOTICE_SIZE) continue;
    const said = line.replace(QUOTATION, ' ');
    const [, ...laterSentences] = said.split(/(?<=[.!?]) /);
    const wording = [said, ...laterSentences].map(FINDERS[kind]).find(Boolean);
    if (wording) return wording;
  }
  return undefined;
}
