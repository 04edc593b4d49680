const ELLIPSIS = '…';
const PLAIN_ASCII = /^[ -~]*$/;
const DANGLING = /[\s,;:.([{“„«、，。；：（「–—-]/u;

/** On Node 20 each step of a segmenter costs as much as its whole input is long, so it gets a window at a time. */
const WINDOW_CODE_UNITS = 256;

/** With no space this close to a cut, the text is taken to be in a script that is written without them. */
const LONGEST_WORD_GRAPHEMES = 40;

const characterSegmenter = new Intl.Segmenter('en', { granularity: 'grapheme' });
const wordSegmenter = new Intl.Segmenter('en', { granularity: 'word' });

/** The characters that a reader sees, one at a time, in linear time. */
export function* graphemes(text: string): Generator<string> {
  let start = 0;
  let size = WINDOW_CODE_UNITS;
  while (start < text.length) {
    const splitsPair = (text.codePointAt(start + size - 1) ?? 0) > 0xffff;
    const end = start + size + (splitsPair ? 1 : 0);
    const from = start;
    for (const { segment } of characterSegmenter.segment(text.slice(start, end))) {
      const mayContinue = start + segment.length === end && end < text.length;
      if (mayContinue) break;
      yield segment;
      start += segment.length;
      if (size > WINDOW_CODE_UNITS) break;
    }
    size = start === from ? size * 2 : WINDOW_CODE_UNITS;
  }
}

export function graphemeCount(text: string): number {
  if (PLAIN_ASCII.test(text)) return text.length;
  let count = 0;
  for (const _ of graphemes(text)) count++;
  return count;
}

/** The text itself if it fits, or else its opening words and an ellipsis. Bytes are counted in UTF-8. */
export function clip(text: string, maxGraphemes: number, maxBytes: number = Number.POSITIVE_INFINITY): string {
  if (text.length <= maxGraphemes && Buffer.byteLength(text) <= maxBytes) return text;
  const opening = leading(text, maxGraphemes, maxBytes);
  if (opening.join('').length === text.length) return text;

  const bytesLeft = maxBytes - Buffer.byteLength(ELLIPSIS);
  if (maxGraphemes < 1 || bytesLeft < 0) return '';
  const kept = wholeWords(leading(opening.join(''), maxGraphemes - 1, bytesLeft), text);
  return kept.slice(0, kept.findLastIndex((grapheme) => !DANGLING.test(grapheme)) + 1).join('') + ELLIPSIS;
}

function leading(text: string, maxGraphemes: number, maxBytes: number): string[] {
  const kept: string[] = [];
  let bytes = 0;
  for (const grapheme of PLAIN_ASCII.test(text.slice(0, maxGraphemes + 1)) ? text : graphemes(text)) {
    bytes += Buffer.byteLength(grapheme);
    if (kept.length + 1 > maxGraphemes || bytes > maxBytes) break;
    kept.push(grapheme);
  }
  return kept;
}

/** `kept` is the start of `text`. If it ends inside a word, that part is dropped, unless nothing would be left. */
function wholeWords(kept: string[], text: string): string[] {
  const cut = kept.join('').length;
  if (/\s/.test(text.charAt(cut))) return kept;
  const space = kept.findLastIndex((grapheme) => /^\s/.test(grapheme));
  if (space > 0 && kept.length - space <= LONGEST_WORD_GRAPHEMES) return kept.slice(0, space);

  const wordStart = wordSegmenter.segment(text.slice(0, cut + WINDOW_CODE_UNITS)).containing(cut)?.index ?? 0;
  let end = 0;
  const whole = kept.filter((grapheme) => {
    end += grapheme.length;
    return end <= wordStart;
  });
  return whole.length > 0 && kept.length - whole.length <= LONGEST_WORD_GRAPHEMES ? whole : kept;
}
