import type { Sharp } from 'sharp';
import { messageOf } from '../runtime/errors.ts';
import { loadSharp } from './sharp.ts';

export const MAX_IMAGE_PIXELS = 50_000_000;
const DECODE_TIME_LIMIT_SECONDS = 15;

// Anything smaller is an icon, a logo or a tracking pixel, and anything more drawn out is a banner.
const MIN_WIDTH_PIXELS = 200;
const MIN_HEIGHT_PIXELS = 100;
const MAX_ASPECT_RATIO = 4;

/** Out of 255. A placeholder is flat and white, grey or black: it varies less than this within and between channels. */
const MIN_DEVIATION = 2;
const MIN_TINT = 16;

const THUMBNAIL_EDGE_PIXELS = 1200;

/** Width over height. Bluesky's app shows the middle of any picture in this shape. */
const CARD_RATIO = 1200 / 630;
/** Shares of a picture that the card's shape would cut off. Up to the first it is left alone, up to the second cropped. */
const MAX_UNNOTICED_LOSS = 0.1;
const MAX_CROPPED_LOSS = 0.31;
/** The backdrop behind an uncropped picture is the picture itself, shrunk to this width and enlarged again. */
const BACKDROP_WIDTH_PIXELS = 24;
const BACKDROP_BLUR_PIXELS = 2;

/** Bluesky takes any upload, and then refuses the post if its thumbnail is over 1,000,000. */
const MAX_THUMBNAIL_BYTES = 600_000;
const JPEG_QUALITIES = [84, 65, 40, 20];

// JPEG, PNG, GIF, WebP and AVIF, by their first bytes in hex. Servers mislabel images, and no other decoder should run.
const RASTER_SIGNATURE = /^(ffd8ff|89504e47|47494638|52494646.{8}57454250|.{8}66747970)/;

export type Thumbnail = { kind: 'made'; jpeg: Uint8Array } | { kind: 'refused'; reason: string };

/** An upright, opaque, still JPEG in the card's shape and without metadata, from whatever an image's address served. */
export async function makeThumbnail(bytes: Uint8Array): Promise<Thumbnail> {
  const head = Buffer.from(bytes.subarray(0, 1024));
  if (!RASTER_SIGNATURE.test(head.toString('hex'))) return { kind: 'refused', reason: impostor(head.toString()) };

  const sharp = loadSharp();
  try {
    const { autoOrient: size } = await sharp(bytes, { limitInputPixels: false }).metadata();
    const reason = sizeProblem(size);
    if (reason) return { kind: 'refused', reason };

    // Cameras and content systems often write files that draw a warning and display well.
    const { data, info } = await sharp(bytes, { limitInputPixels: MAX_IMAGE_PIXELS, failOn: 'error' })
      .timeout({ seconds: DECODE_TIME_LIMIT_SECONDS })
      .autoOrient()
      .resize(THUMBNAIL_EDGE_PIXELS, THUMBNAIL_EDGE_PIXELS, { fit: 'inside', withoutEnlargement: true })
      .flatten({ background: 'white' })
      .toColourspace('srgb')
      .raw()
      .toBuffer({ resolveWithObject: true });
    const image = sharp(data, { raw: { width: info.width, height: info.height, channels: info.channels } });
    const { channels } = await image.stats();
    const means = channels.map(({ mean }) => mean);
    const isGrey = Math.max(...means) - Math.min(...means) < MIN_TINT;
    if (isGrey && channels.every(({ stdev }) => stdev < MIN_DEVIATION))
      return { kind: 'refused', reason: 'the image is blank' };
    return await compressed(await inCardShape(image, info));
  } catch (error) {
    return { kind: 'refused', reason: `the image cannot be decoded: ${messageOf(error).split('\n')[0]}` };
  }
}

function impostor(head: string): string {
  if (head === '') return 'the reply is empty';
  if (/<(!doctype html|html|head|body)\b/i.test(head)) return 'it is a web page, not an image';
  if (/<svg\b/i.test(head)) return 'it is an SVG drawing, not a photograph';
  return 'it is not a JPEG, PNG, GIF, WebP or AVIF image';
}

function sizeProblem({ width, height }: { width: number; height: number }): string | undefined {
  const size = `${width}x${height} pixels`;
  if (width * height > MAX_IMAGE_PIXELS) return `${size} is over the limit of ${MAX_IMAGE_PIXELS / 1e6} megapixels`;
  if (width < MIN_WIDTH_PIXELS || height < MIN_HEIGHT_PIXELS) {
    return `${size} is too small: a card needs ${MIN_WIDTH_PIXELS}x${MIN_HEIGHT_PIXELS}`;
  }
  if (Math.max(width / height, height / width) > MAX_ASPECT_RATIO) return `${size} is the shape of a banner`;
  return undefined;
}

/** A picture that is near the card's shape is cropped around its subject. Any other is shown whole, on a blur of itself. */
async function inCardShape(image: Sharp, { width, height }: { width: number; height: number }): Promise<Sharp> {
  const ratio = width / height;
  const loss = 1 - Math.min(ratio / CARD_RATIO, CARD_RATIO / ratio);
  if (loss <= MAX_UNNOTICED_LOSS) return image;
  const cardOfWidth = (pixels: number) => ({ width: Math.round(pixels), height: Math.round(pixels / CARD_RATIO) });
  if (loss <= MAX_CROPPED_LOSS) {
    return image.resize({ ...cardOfWidth(Math.min(width, height * CARD_RATIO)), position: 'attention' });
  }

  const sharp = loadSharp();
  const card = cardOfWidth(Math.min(THUMBNAIL_EDGE_PIXELS, Math.max(width, height * CARD_RATIO)));
  const backdrop = await image
    .clone()
    .resize(cardOfWidth(BACKDROP_WIDTH_PIXELS))
    .blur(BACKDROP_BLUR_PIXELS)
    .png()
    .toBuffer();
  const { data, info } = await image
    .resize({ ...card, fit: 'inside' })
    .raw()
    .toBuffer({ resolveWithObject: true });
  const raw = { width: info.width, height: info.height, channels: info.channels };
  return sharp(backdrop)
    .resize(card)
    .composite([{ input: data, raw }]);
}

async function compressed(image: Sharp): Promise<Thumbnail> {
  for (const quality of JPEG_QUALITIES) {
    const jpeg = await image.jpeg({ quality }).toBuffer();
    if (jpeg.length <= MAX_THUMBNAIL_BYTES) return { kind: 'made', jpeg };
  }
  return { kind: 'refused', reason: `the image does not compress to ${MAX_THUMBNAIL_BYTES} bytes` };
}
