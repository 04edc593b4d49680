import sharp from 'sharp';
import { seededRandom } from '../../src/runtime/random.ts';

/** Red on the left and `right` (red, green, blue, alpha) on the right. */
export function halves(width, height, right = [0, 0, 255, 255]) {
  const pixels = sharp(Buffer.from([255, 0, 0, 255, ...right]), { raw: { width: 2, height: 1, channels: 4 } });
  return pixels.resize(width, height, { fit: 'fill', kernel: 'nearest' });
}

/** The image that compresses worst. */
export function noise(width, height) {
  const random = seededRandom(1);
  const pixels = new Uint8Array(width * height * 3).map(() => random() * 256);
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

/** The nearest pure colour, so that compression does not matter. */
export async function colourAt(image, left, top) {
  const pixel = await sharp(image).extract({ left, top, width: 1, height: 1 }).raw().toBuffer();
  return [...pixel].map((value) => (value > 127 ? 255 : 0));
}
