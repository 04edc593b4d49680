import { shippedPath } from '../runtime/package.ts';

const FONT_FILE = 'data/fonts/inter-bold.ttf';

interface TextStyle {
  /** Pixels to the em. */
  size: number;
  /** Extra space after each letter, in ems. */
  tracking: number;
}

export interface Typeface {
  /** The first character that it cannot draw. */
  missing(text: string): string | undefined;
  width(text: string, style: TextStyle): number;
  /** SVG outlines, from `x` along the baseline `y`. The text itself never enters the markup. */
  draw(text: string, style: TextStyle, x: number, y: number): string;
}

/** The bundled font, drawn as outlines so that the result owes nothing to the machine's fonts. */
export async function loadTypeface(): Promise<Typeface> {
  const { open } = await import('fontkit');
  const font = await open(shippedPath(FONT_FILE));
  if (!('layout' in font)) throw new Error(`${FONT_FILE} is a collection, not a single font. Reinstall Skydesk.`);

  return {
    // The font keeps its designer's own symbols in the private-use area.
    missing: (text) =>
      [...text].find((letter) => /\p{Co}/u.test(letter) || !font.hasGlyphForCodePoint(letter.codePointAt(0) ?? 0)),
    width(text, { size, tracking }) {
      const run = font.layout(text);
      return (run.advanceWidth / font.unitsPerEm + tracking * run.glyphs.length) * size;
    },
    draw(text, { size, tracking }, x, y) {
      const { glyphs, positions } = font.layout(text);
      let pen = 0;
      const paths = positions.map(({ xAdvance, xOffset, yOffset }, place) => {
        const path = `<path transform="translate(${pen + xOffset} ${yOffset})" d="${glyphs[place]?.path.toSVG()}"/>`;
        pen += xAdvance + tracking * font.unitsPerEm;
        return path;
      });
      const scale = size / font.unitsPerEm;
      return `<g transform="translate(${x} ${y}) scale(${scale} ${-scale})">${paths.join('')}</g>`;
    },
  };
}
