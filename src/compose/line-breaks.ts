import { clip, graphemeCount, graphemes } from '../text/length.ts';

type Measure = (text: string) => number;

const BALANCING_STEP = 0.02;

/** Fills each line in turn. A word breaks after a hyphen, or anywhere if it is wider than a whole line. */
export function wrap(text: string, maxWidth: number, measure: Measure): string[] {
  const pieces = words(text).flatMap((word) => (measure(word.trimEnd()) > maxWidth ? [...graphemes(word)] : [word]));
  const lines: string[] = [];
  let line = '';
  for (const piece of pieces) {
    if (line && measure((line + piece).trimEnd()) > maxWidth) {
      lines.push(line.trimEnd());
      line = '';
    }
    line += piece;
  }
  return [...lines, line];
}

/** As many lines as `wrap` gives, but of similar lengths, so that the last is not one stray word. */
export function wrapEvenly(text: string, maxWidth: number, measure: Measure): string[] {
  const narrowest = widestWord(text, measure);
  const step = maxWidth * BALANCING_STEP;
  let best = wrap(text, maxWidth, measure);
  for (let width = maxWidth - step; width >= narrowest && width > 0; width -= step) {
    const lines = wrap(text, width, measure);
    if (lines.length > best.length) break;
    best = lines;
  }
  return best;
}

export function widestWord(text: string, measure: Measure): number {
  return Math.max(...words(text).map((word) => measure(word.trimEnd())));
}

/** The longest opening of the text, with an ellipsis if it is not all of it, that `fits`. */
export function clipUntil(text: string, fits: (text: string) => boolean): string {
  let clipped = text;
  while (clipped && !fits(clipped)) clipped = clip(text, graphemeCount(clipped) - 1);
  return clipped;
}

/** Each with the space that follows it. A number stays with its name, as in COVID-19. */
function words(text: string): string[] {
  return text.split(/(?<= )|(?<=\p{L}{3}-)(?=\p{L}{3})/u);
}
