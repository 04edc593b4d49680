import sharp from 'sharp';
import { expect, test } from 'vitest';
import { makeThumbnail } from '../../src/compose/thumbnail.ts';
import { colourAt, halves, noise } from '../support/images.ts';

const RED = [255, 0, 0];

test.each([
  ['JPEG', (image) => image.jpeg()],
  ['CMYK JPEG', (image) => image.toColourspace('cmyk').jpeg()],
  ['16-bit PNG', (image) => image.toColourspace('rgb16').png()],
  ['WebP', (image) => image.webp()],
  ['GIF', (image) => image.gif()],
  ['AVIF', (image) => image.avif({ effort: 0 })],
])('makes an sRGB JPEG of a %s, without enlarging it', async (_, encode) => {
  const { jpeg } = await makeThumbnail(await encode(halves(400, 200)).toBuffer());
  expect(await sharp(jpeg).metadata()).toMatchObject({ format: 'jpeg', space: 'srgb', width: 400, height: 200 });
  expect(await colourAt(jpeg, 10, 10)).toEqual(RED);
});

test('keeps the greys of a black-and-white photograph', async () => {
  const { jpeg } = await makeThumbnail(
    await halves(400, 200, [255, 255, 255, 255]).toColourspace('b-w').png().toBuffer(),
  );
  expect(await colourAt(jpeg, 390, 190)).toEqual([255, 255, 255]);
});

test('turns a photograph upright, shows a tall one whole, and drops its metadata', async () => {
  const photo = halves(600, 400)
    .withExif({ IFD0: { Artist: 'A photographer' } })
    .withMetadata({ orientation: 6 });
  const { jpeg } = await makeThumbnail(await photo.jpeg().toBuffer());
  const { width, height, exif, icc } = await sharp(jpeg).metadata();
  expect({ width, height, exif, icc }).toEqual({ width: 1143, height: 600 });
  expect(await colourAt(jpeg, 570, 10)).toEqual(RED);
  expect(await colourAt(jpeg, 570, 590)).toEqual([0, 0, 255]);
});

test.each([
  ['4:3', 800, 600, { width: 800, height: 420 }],
  ['square', 1500, 1500, { width: 1200, height: 630 }],
  ['panoramic', 900, 250, { width: 900, height: 473 }],
])("fits a %s picture to the card's shape", async (_, width, height, size) => {
  const { jpeg } = await makeThumbnail(await halves(width, height).png().toBuffer());
  expect(await sharp(jpeg).metadata()).toMatchObject(size);
});

test('puts white behind transparency', async () => {
  const { jpeg } = await makeThumbnail(await halves(400, 200, [0, 0, 0, 0]).png().toBuffer());
  expect(await colourAt(jpeg, 390, 10)).toEqual([255, 255, 255]);
});

test('takes the first frame of an animation', async () => {
  const frames = await Promise.all(
    [halves(400, 200), halves(400, 200, [0, 255, 0, 255])].map((f) => f.png().toBuffer()),
  );
  const { jpeg } = await makeThumbnail(
    await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer(),
  );
  expect((await sharp(jpeg).metadata()).height).toBe(200);
  expect(await colourAt(jpeg, 390, 10)).toEqual([0, 0, 255]);
});

test('lowers the quality of an image that compresses badly', async () => {
  const { jpeg } = await makeThumbnail(await noise(1200, 690).png().toBuffer());
  expect(jpeg.length).toBeLessThanOrEqual(600_000);
});

test.each([
  ['nothing', () => '', /empty/],
  ['a web page', () => '\n<!DOCTYPE html><svg></svg>', /web page/],
  ['an SVG', () => '<?xml version="1.0"?><svg width="900" height="600"/>', /SVG/],
  ['a TIFF', () => halves(400, 200).tiff().toBuffer(), /not a JPEG/],
  ['a tracking pixel', () => halves(1, 1).gif().toBuffer(), /1x1 pixels is too small/],
  ['a logo', () => halves(192, 192).png().toBuffer(), /too small/],
  ['a banner', () => halves(1940, 250).png().toBuffer(), /banner/],
  [
    'a blank placeholder',
    () =>
      sharp({ create: { width: 400, height: 200, channels: 3, background: 'gainsboro' } })
        .png()
        .toBuffer(),
    /blank/,
  ],
  ['half a file', async () => (await noise(400, 200).jpeg().toBuffer()).subarray(0, 20_000), /cannot be decoded/],
])('refuses %s', async (_, make, reason) => {
  const thumbnail = await makeThumbnail(Buffer.from(await make()));
  expect(thumbnail).toEqual({ kind: 'refused', reason: expect.stringMatching(reason) });
});

test('refuses a small file that declares too many pixels, from its header', async () => {
  const jpeg = await halves(400, 200).jpeg().toBuffer();
  const frameHeader = jpeg.indexOf(Buffer.from([0xff, 0xc0]));
  jpeg.writeUInt16BE(30_000, frameHeader + 5);
  jpeg.writeUInt16BE(40_000, frameHeader + 7);
  expect((await makeThumbnail(jpeg)).reason).toBe('40000x30000 pixels is over the limit of 50 megapixels');
});
