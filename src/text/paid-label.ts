import { shippedList } from './file.ts';

/** Longer text, in characters, is a sentence and not a label. */
const MAX_LABEL_CHARACTERS = 70;
const MIN_DRAW_PHRASES = 2;

/** Whether a category, section or line of a page says that an advertiser paid for the article. */
export const isPaidLabel = labelMatcher('pages/paid-labels.txt');

/** Whether it is the bare word for an advertisement, which also heads the advertising slots of ordinary pages. */
export const isAdvertLabel = labelMatcher('pages/advert-labels.txt');

function labelMatcher(list: string): (text: string) => boolean {
  let labels: { whole: Set<string>; beginnings: string[] } | undefined;
  return (text) => {
    if (text.length > MAX_LABEL_CHARACTERS) return false;
    labels ??= readLabels(list);
    const words = text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim();
    return labels.whole.has(words) || labels.beginnings.some((beginning) => words.startsWith(beginning));
  };
}

function readLabels(list: string): { whole: Set<string>; beginnings: string[] } {
  const entries = shippedList(list);
  return {
    whole: new Set(entries),
    beginnings: entries.filter((entry) => entry.endsWith('*')).map((entry) => entry.slice(0, -1)),
  };
}

/** The phrases of a prize draw's small print that an article has, if there are enough to show that it is one. */
export function drawSmallPrint(text: string): string[] | undefined {
  const plain = text.normalize().toLowerCase().replaceAll('’', "'");
  const found = shippedList('pages/draw-wording.txt').filter((phrase) => plain.includes(phrase));
  return found.length >= MIN_DRAW_PHRASES ? found : undefined;
}
