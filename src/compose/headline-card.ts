import { clip } from '../text/length.ts';
import { clipUntil, widestWord, wrap, wrapEvenly } from './line-breaks.ts';
import { printableLine } from './printable.ts';
import { loadSharp } from './sharp.ts';
import type { Thumbnail } from './thumbnail.ts';
import { loadTypeface, type Typeface } from './typeface.ts';

// In pixels. 1200x630 is the shape to which Bluesky crops a link card's picture.
const WIDTH = 1200;
const HEIGHT = 630;
const MARGIN = 80;
const TEXT_WIDTH = WIDTH - 2 * MARGIN;
const TOPIC = { baseline: 92, style: { size: 26, tracking: 0.14 } };
const HEADLINE = { top: 146, height: 314, sizes: [92, 84, 76, 68, 62, 56, 50], leading: 1.16, tracking: -0.022 };
const SMALLEST_SIZE = 46;
const FOOTER = { top: 518, baseline: 586, style: { size: 34, tracking: -0.005 } };

const CAP_HEIGHT_EMS = 0.73;
const INK = '#0b1120';

/** More than the card has room for, and few enough to lay out quickly. */
const MAX_HEADLINE_GRAPHEMES = 280;
const MAX_LABEL_GRAPHEMES = 70;

/** The headline set in type on its topic's colour, or a refusal where the font would leave gaps. */
export async function renderHeadlineCard(
  story: {
    headline: string;
    outlet: string;
    topic: string;
  },
  { isTopicNamed = true } = {},
): Promise<Thumbnail> {
  const headline = typeable(story.headline, MAX_HEADLINE_GRAPHEMES);
  const outlet = typeable(story.outlet, MAX_LABEL_GRAPHEMES);
  const topic = isTopicNamed ? typeable(story.topic.toUpperCase(), MAX_LABEL_GRAPHEMES) : '';
  if (!headline) return { kind: 'refused', reason: 'the story has no headline' };

  const typeface = await loadTypeface();
  const missing = typeface.missing(headline + outlet + topic);
  if (missing) return { kind: 'refused', reason: `the card's font has no "${missing}"` };

  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" fill="white">
    ${background(topicColour(story.topic))}
    <g opacity="0.85">${label(typeface, topic, TOPIC)}</g>
    ${headlineBlock(typeface, headline)}
    ${label(typeface, outlet, FOOTER)}
  </svg>`;
  const sharp = loadSharp();
  const jpeg = await sharp(Buffer.from(svg)).jpeg({ quality: 92, chromaSubsampling: '4:4:4' }).toBuffer();
  return { kind: 'made', jpeg };
}

function typeable(text: string, maxGraphemes: number): string {
  const visible = printableLine(text).replace(/\p{Default_Ignorable_Code_Point}/gu, '');
  return clip(visible.normalize('NFC').trim(), maxGraphemes);
}

function background(colour: string): string {
  return `<linearGradient id="shade" x1="0" y1="0" x2="1" y2="1">
      <stop stop-color="${INK}" stop-opacity="0"/><stop offset="1" stop-color="${INK}" stop-opacity="0.45"/>
    </linearGradient>
    <rect width="100%" height="100%" fill="${colour}"/>
    <rect width="100%" height="100%" fill="url(#shade)"/>
    <rect y="${FOOTER.top}" width="100%" height="100%" fill="${INK}" opacity="0.6"/>`;
}

function label(typeface: Typeface, text: string, { baseline, style }: typeof TOPIC): string {
  const fitted = clipUntil(text, (opening) => typeface.width(opening, style) <= TEXT_WIDTH);
  return typeface.draw(fitted, style, MARGIN, baseline);
}

/** At the largest size at which it fits with its words whole. Past the smallest, it is cut. */
function headlineBlock(typeface: Typeface, headline: string): string {
  const { top, height, sizes, leading, tracking } = HEADLINE;
  const emWidths = new Map<string, number>();
  const measureAt = (size: number) => (text: string) => {
    const ems = emWidths.get(text) ?? typeface.width(text, { size: 1, tracking });
    emWidths.set(text, ems);
    return ems * size;
  };
  const heightOf = (lines: string[], size: number) => ((lines.length - 1) * leading + CAP_HEIGHT_EMS) * size;
  const fits = (text: string, size: number) => heightOf(wrap(text, TEXT_WIDTH, measureAt(size)), size) <= height;

  const size =
    sizes.find((size) => widestWord(headline, measureAt(size)) <= TEXT_WIDTH && fits(headline, size)) ?? SMALLEST_SIZE;
  const fitted = clipUntil(headline, (opening) => fits(opening, size));
  const lines = wrapEvenly(fitted, TEXT_WIDTH, measureAt(size));
  const baseline = top + (height - heightOf(lines, size)) / 2 + CAP_HEIGHT_EMS * size;
  return lines
    .map((line, row) => typeface.draw(line, { size, tracking }, MARGIN, baseline + row * leading * size))
    .join('');
}

// Each is dark enough to carry white text at a contrast of 4.5 to 1.
const COLOURS = new Map([
  ['world', '#1d4ed8'],
  ['politics', '#6d28d9'],
  ['business', '#0f766e'],
  ['technology', '#4338ca'],
  ['science', '#0369a1'],
  ['health', '#be123c'],
  ['environment', '#15803d'],
  ['culture', '#a21caf'],
  ['sport', '#c2410c'],
]);
const PALETTE = [...COLOURS.values()];
const NO_TOPIC = '#475569';

/** A topic's colour as #rrggbb. An operator's own topic gets one of the same palette, and always the same one. */
export function topicColour(topic: string): string {
  const name = topic.trim().toLowerCase();
  if (!name) return NO_TOPIC;
  const hash = Buffer.from(name).reduce((sum, byte) => (sum * 31 + byte) % 65_521, 0);
  return COLOURS.get(name) ?? PALETTE[hash % PALETTE.length] ?? NO_TOPIC;
}
