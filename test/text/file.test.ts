import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../src/runtime/errors.ts';
import { listLines, readTextFile } from '../../src/text/file.ts';
import { temporaryFolder } from '../support/folder.ts';

test('reads a file as Windows saves it', async () => {
  const folder = temporaryFolder({ list: Buffer.from('\uFEFFcafé\r\nthé\r', 'utf16le') });
  expect(await readTextFile(join(folder, 'list'))).toBe('café\nthé\n');
});

test.each([
  ['missing', 'no such file'],
  ['.', 'it is a folder'],
  ['big', 'over the limit of 4 bytes'],
])('names the path and the problem of "%s"', async (name, problem) => {
  const path = join(temporaryFolder({ big: '12345' }), name);
  const error = await readTextFile(path, 4).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(path);
  expect(error.message).toContain(problem);
});

test('lists entries with their lines, and keeps a # that is part of one', () => {
  expect(listLines('# note\n\n  one # why\nhttps://a.example/#top\nthe #1 pick')).toEqual([
    { line: 3, value: 'one' },
    { line: 4, value: 'https://a.example/#top' },
    { line: 5, value: 'the #1 pick' },
  ]);
});
