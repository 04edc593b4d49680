import { loadSharp } from '../compose/sharp.ts';
import { MAX_IMAGE_PIXELS } from '../compose/thumbnail.ts';
import { InputError, messageOf } from '../runtime/errors.ts';
import { readFileBytes } from '../text/file.ts';

const MAX_FILE_BYTES = 20_000_000;
/** Even noise of this size stays under Bluesky's limit of 1,000,000 bytes. */
const EDGE_PIXELS = 600;

/** A square JPEG without metadata, from whatever image the operator has. */
export async function readAvatar(path: string): Promise<Uint8Array> {
  const bytes = await readFileBytes(path, MAX_FILE_BYTES);
  const sharp = loadSharp();
  try {
    return await sharp(bytes, { limitInputPixels: MAX_IMAGE_PIXELS })
      .autoOrient()
      .resize(EDGE_PIXELS, EDGE_PIXELS)
      .flatten({ background: 'white' })
      .jpeg({ quality: 90 })
      .toBuffer();
  } catch (error) {
    const problem = messageOf(error).split('\n')[0];
    throw new InputError(`The avatar ${path} cannot be used (${problem}). Give a PNG or JPEG.`, { cause: error });
  }
}
