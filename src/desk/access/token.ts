import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Settings, settingsSchema } from '../../config/schema.ts';
import { codeOf, InputError, messageOf } from '../../runtime/errors.ts';
import { decodeText } from '../../text/decode.ts';

const SECRET_BYTES = 32;

export function newSecret(): string {
  return randomBytes(SECRET_BYTES).toString('base64url');
}

/** Takes the same time wherever the two differ. Digests are compared, so the length gives nothing away either. */
export function isSameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(digest(given), digest(expected));
}

export function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** The token from the settings, or else the one in the state folder, which is made on first use. */
export async function adminToken(settings: Pick<Settings, 'adminToken' | 'stateDir' | 'bot'>): Promise<string> {
  if (settings.adminToken) return settings.adminToken;
  const path = join(settings.stateDir, `${settings.bot}.token`);
  const saved = await readOrCreate(settings.stateDir, path).catch((error: unknown) => {
    const fix = 'Let this user write to the state folder, or set SKYDESK_ADMIN_TOKEN.';
    throw new InputError(`The desk's token cannot be kept in ${path} (${messageOf(error)}). ${fix}`, { cause: error });
  });
  const token = settingsSchema.shape.adminToken.safeParse(decodeText(saved).trim()).data;
  if (!token) throw new InputError(`${path} does not hold a usable token. Delete it, and a new one is made.`);
  return token;
}

async function readOrCreate(folder: string, path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
  // A link appears whole or not at all, and never replaces a file, so two first uses at once agree on one token.
  const draft = `${path}.${randomBytes(6).toString('hex')}`;
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFile(draft, `${newSecret()}\n`, { mode: 0o600, flush: true });
  try {
    // Some mounted volumes have no links.
    await link(draft, path).catch(async () => writeFile(path, await readFile(draft), { mode: 0o600, flag: 'wx' }));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft);
  }
  return readFile(path);
}
