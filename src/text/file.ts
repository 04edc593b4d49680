import { createReadStream, readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { codeOf, InputError, messageOf } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import { decodeText } from './decode.ts';

export const MAX_TEXT_FILE_BYTES = 20_000_000;

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  ENOTDIR: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file inside it',
  EACCES: 'this user may not read it. Check its permissions',
};

/** Reads a stream rather than asking for the size first, so that pipes work and are bounded too. */
export async function readFileBytes(path: string, maxBytes: number): Promise<Uint8Array> {
  let bytes: Uint8Array;
  try {
    bytes = await buffer(createReadStream(path, { end: maxBytes }));
  } catch (error) {
    const problem = FILE_PROBLEMS[codeOf(error) ?? ''] ?? messageOf(error);
    throw new InputError(`Cannot read ${path}: ${problem}.`, { cause: error });
  }
  if (bytes.length > maxBytes) {
    throw new InputError(`Cannot read ${path}: it is over the limit of ${maxBytes.toLocaleString('en')} bytes.`);
  }
  return bytes;
}

/** A file's text in whatever encoding it was saved, with \n for every line end. */
export async function readTextFile(path: string, maxBytes: number = MAX_TEXT_FILE_BYTES): Promise<string> {
  return textOfFile(await readFileBytes(path, maxBytes));
}

export function textOfFile(bytes: Uint8Array): string {
  return decodeText(bytes).replace(/\r{1,2}\n|\r/g, '\n');
}

/** The entries of a list, one a line. A comment starts a line, or stands after an entry with a space on each side. */
export function listLines(text: string): { line: number; value: string }[] {
  return text
    .split(/\r\n?|\n/)
    .map((raw, index) => ({ line: index + 1, value: raw.replace(/\s#(?:\s.*)?$/s, '').trim() }))
    .filter(({ value }) => value !== '' && !value.startsWith('#'));
}

const shippedLists = new Map<string, string[]>();

/** The entries of `data/<name>`. */
export function shippedList(name: string): string[] {
  const entries =
    shippedLists.get(name) ?? listLines(readFileSync(shippedPath(`data/${name}`), 'utf8')).map(({ value }) => value);
  shippedLists.set(name, entries);
  return entries;
}
