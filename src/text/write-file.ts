import { createHash, randomUUID } from 'node:crypto';
import { constants, existsSync, type Stats } from 'node:fs';
import { access, link, mkdir, open, readlink, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, InputError, messageOf } from '../runtime/errors.ts';
import { type DecodingHints, decodeText, encodingOf } from './decode.ts';
import { MAX_TEXT_FILE_BYTES, readFileBytes } from './file.ts';
import { encodeAs } from './legacy-encoding.ts';

interface WriteOptions extends Pick<DecodingHints, 'markup'> {
  /** The permissions of a new file. One that exists keeps its own. */
  mode?: number;
  maxBytes?: number;
}

/** A write takes milliseconds, so a lock that is held this long was left by a process that died. */
const ABANDONED_LOCK_MS = 5000;
const LOCK_POLL_MS = 15;
const LINE_END = /\r{1,2}\n|\r|\n/g;

/** The folder takes no new file, or the file is a mount point, as a single file mounted in a container is. */
const CANNOT_REPLACE = ['EACCES', 'EPERM', 'EROFS', 'EBUSY', 'EXDEV'];

const WRITE_PROBLEMS: Record<string, string> = {
  EROFS: 'it is on a read-only file system. In a container, mount it without :ro',
  EACCES: 'it is read-only for this user. Check its owner and permissions',
  EPERM: 'it is read-only for this user. Check its owner and permissions',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ENOTDIR: 'part of its path is not a folder',
};

/**
 * Changes a text file, or creates it with its folders. `change` gets the text with \n for every line end, or undefined
 * if there is no file, and may throw to leave it alone. Other writers wait meanwhile, so it must be quick.
 * The file keeps its encoding, line ends, permissions and owner, and a symbolic link to it stays a link.
 */
export async function updateTextFile(
  path: string,
  change: (text: string | undefined) => string | Promise<string>,
  { mode, markup, maxBytes = MAX_TEXT_FILE_BYTES }: WriteOptions = {},
): Promise<void> {
  const refusal = await whyNotWritable(path);
  if (refusal) throw new InputError(refusal);
  await explainingFailure(path, async () => {
    const target = await followLinks(path);
    await mkdir(dirname(target), { recursive: true });
    await withLock(target, async () => {
      const before = existsSync(target) ? Buffer.from(await readFileBytes(target, maxBytes)) : undefined;
      const text = before && decodeText(before, { markup }).replace(LINE_END, '\n');
      const changed = (await change(text)).replace(LINE_END, '\n');
      if (changed === text) return;
      const bytes = before ? encodeLike(before, changed, { markup }) : Buffer.from(changed);
      if (bytes.length > maxBytes) {
        throw new InputError(
          `Cannot write ${path}: it would pass the limit of ${maxBytes.toLocaleString('en')} bytes.`,
        );
      }
      await (before ? replace(target, bytes) : viaTemporaryFile(target, bytes, { mode }, rename));
    });
  });
}

/** Writes a new file whole or not at all. False if there is one already, which is left alone. */
export function createFile(path: string, content: string | Uint8Array, mode?: number): Promise<boolean> {
  return explainingFailure(path, async () => {
    const target = await followLinks(path);
    if (existsSync(target)) return false;
    await mkdir(dirname(target), { recursive: true });
    // Unlike a rename, a link fails if the name has just been taken. Some file systems have no links.
    const place = (temporary: string) =>
      link(temporary, target).catch(() => writeFile(target, content, { flag: 'wx', mode }));
    await viaTemporaryFile(target, content, { mode }, place);
    return true;
  });
}

/** A sentence that says why the file cannot be changed or created, or undefined if it can. */
export async function whyNotWritable(path: string): Promise<string | undefined> {
  try {
    let nearest = await followLinks(path);
    if (existsSync(nearest) && !(await stat(nearest)).isFile()) return `Cannot write ${path}: it is not a plain file.`;
    const isNew = !existsSync(nearest);
    while (!existsSync(nearest)) nearest = dirname(nearest);
    const problem = await access(nearest, constants.W_OK).then(
      () => undefined,
      (error) => problemOf(error),
    );
    // The system lets root write anything, but a file that nobody may write was made so on purpose.
    const reason = problem ?? ((await stat(nearest)).mode & 0o222 ? undefined : WRITE_PROBLEMS.EACCES);
    return reason && `Cannot write ${isNew ? `${path} in the folder ${nearest}` : path}: ${reason}.`;
  } catch (error) {
    return `Cannot write ${path}: ${problemOf(error)}.`;
  }
}

function problemOf(error: unknown): string {
  return WRITE_PROBLEMS[codeOf(error) ?? ''] ?? messageOf(error);
}

async function explainingFailure<T>(path: string, write: () => Promise<T>): Promise<T> {
  try {
    return await write();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new InputError(`Cannot write ${path}: ${problemOf(error)}.`, { cause: error });
  }
}

/** Where the file really is, or will be: a link may lead to a file that does not exist yet. */
async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    const folder = await followLinks(dirname(resolve(path)));
    const next = await readlink(path).catch(() => undefined);
    return next === undefined ? join(folder, basename(path)) : followLinks(resolve(folder, next));
  }
}

/** Text that the old encoding cannot hold becomes UTF-8, with a byte-order mark so that editors notice the change. */
function encodeLike(before: Buffer, text: string, hints: DecodingHints): Buffer {
  const lineEnds = decodeText(before, hints).match(LINE_END) ?? [];
  const usual = ['\r\n', '\r'].find((end) => lineEnds.filter((found) => found === end).length * 2 > lineEnds.length);
  const whole = text.replaceAll('\n', usual ?? '\n');
  const { encoding, markBytes } = encodingOf(before, hints);
  const encoded = encodeAs(whole, encoding);
  const bytes = encoded && Buffer.concat([before.subarray(0, markBytes), encoded]);
  return bytes && decodeText(bytes, hints) === whole ? bytes : Buffer.from(`\uFEFF${whole}`);
}

async function replace(target: string, bytes: Buffer): Promise<void> {
  try {
    await viaTemporaryFile(target, bytes, await stat(target), rename);
  } catch (error) {
    if (!CANNOT_REPLACE.includes(codeOf(error) ?? '')) throw error;
    await overwrite(target, bytes);
  }
}

async function viaTemporaryFile(
  target: string,
  content: string | Uint8Array,
  { mode, uid, gid }: Partial<Pick<Stats, 'mode' | 'uid' | 'gid'>>,
  place: (temporary: string, target: string) => Promise<void>,
): Promise<void> {
  const temporary = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  const file = await open(temporary, 'wx', mode);
  try {
    try {
      if (uid !== undefined && gid !== undefined) await file.chown(uid, gid);
      if (mode !== undefined) await file.chmod(mode);
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await place(temporary, target);
  } finally {
    await rm(temporary, { force: true });
  }
}

/** For a file that cannot be replaced. It grows first, so that a full disk stops the write before any old text is lost. */
async function overwrite(target: string, bytes: Buffer): Promise<void> {
  const file = await open(target, 'r+');
  try {
    const { size } = await file.stat();
    const growth = bytes.subarray(size);
    const { bytesWritten } = await file.write(growth, 0, growth.length, size);
    if (bytesWritten < growth.length) {
      await file.truncate(size);
      throw new InputError(`Cannot write ${target}: ${WRITE_PROBLEMS.ENOSPC}.`);
    }
    await file.write(bytes, 0, bytes.length, 0);
    await file.truncate(bytes.length);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** The lock is a file beside the target, where a container and its host both see it, if that folder can be written. */
async function withLock(target: string, work: () => Promise<void>): Promise<void> {
  const beside = join(dirname(target), `.${basename(target)}.lock`);
  const lock = await takeLock(beside).catch((error) => {
    if (!CANNOT_REPLACE.includes(codeOf(error) ?? '')) throw error;
    return takeLock(join(tmpdir(), `skydesk-${createHash('sha256').update(target).digest('hex')}.lock`));
  });
  try {
    await work();
  } finally {
    await rm(lock, { force: true });
  }
}

/** A lock's age is counted from when it was first seen here, since the clock of a shared folder may differ from ours. */
async function takeLock(lock: string): Promise<string> {
  let holder = { id: '', since: 0 };
  for (;;) {
    try {
      await writeFile(lock, '', { flag: 'wx' });
      return lock;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    const held = await stat(lock).catch(() => undefined);
    const id = `${held?.ino} ${held?.ctimeMs}`;
    if (id !== holder.id) holder = { id, since: performance.now() };
    if (performance.now() - holder.since > ABANDONED_LOCK_MS) await rm(lock, { force: true });
    else await sleep(LOCK_POLL_MS);
  }
}
