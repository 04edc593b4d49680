import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readTextFile } from '../../src/text/file.ts';
import { createFile, updateTextFile, whyNotWritable } from '../../src/text/write-file.ts';
import { temporaryFolder } from '../support/folder.ts';

function fileHolding(content) {
  const folder = temporaryFolder({ 'list.txt': content });
  return { folder, path: join(folder, 'list.txt') };
}

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a mark and Windows line ends', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['old Mac line ends', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', (text) => iconv.encode(text, 'utf-16be')],
  ['windows-1252', (text) => iconv.encode(text, 'windows-1252')],
])('a file in %s is written back in the same form', async (_form, save) => {
  const { folder, path } = fileHolding(save('# Städte\nKöln\n'));
  await updateTextFile(path, (text) => `${text}Zürich\n`);
  expect(readFileSync(path)).toEqual(save('# Städte\nKöln\nZürich\n'));
  expect(readdirSync(folder)).toEqual(['list.txt']);
});

test('text that the old encoding cannot hold turns the file into UTF-8', async () => {
  const { path } = fileHolding(Buffer.from('Köln\n', 'latin1'));
  await updateTextFile(path, (text) => `${text}Łódź\n`);
  expect(readFileSync(path, 'utf8')).toBe('\ufeffKöln\nŁódź\n');
});

test('a link stays a link, even to a file that is yet to be made, and the file keeps its mode', async () => {
  const folder = temporaryFolder();
  const [path, real] = [join(folder, 'link.txt'), join(folder, 'kept/real.txt')];
  symlinkSync('kept/real.txt', path);
  await updateTextFile(path, (text = 'new') => text, { mode: 0o660 });
  await updateTextFile(path, (text) => `${text}er`);
  expect(lstatSync(path).isSymbolicLink()).toBe(true);
  expect([readFileSync(real, 'utf8'), statSync(real).mode & 0o777]).toEqual(['newer', 0o660]);
});

test('writers at the same time all keep their changes', async () => {
  const { path } = fileHolding('');
  await Promise.all([...'abcdef'].map((letter) => updateTextFile(path, (text) => text + letter)));
  expect([...(await readTextFile(path))].sort().join('')).toBe('abcdef');
});

test('a lock left by a process that died is taken over', async () => {
  const folder = temporaryFolder({ 'list.txt': 'a', '.list.txt.lock': '' });
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 2000));
  onTestFinished(() => clock.mockRestore());
  await updateTextFile(join(folder, 'list.txt'), () => 'b');
  expect(readdirSync(folder)).toEqual(['list.txt']);
});

test.each(['short', 'a good deal longer than before'])('a mounted file is written in place: %s', async (text) => {
  const { folder, path } = fileHolding('the old text');
  const { ino } = statSync(path);
  // Mounting a file needs privileges, so the system's refusal to rename over one is played here.
  const rename = vi.spyOn(files, 'rename').mockRejectedValue(Object.assign(new Error('busy'), { code: 'EBUSY' }));
  syncBuiltinESMExports();
  onTestFinished(() => {
    rename.mockRestore();
    syncBuiltinESMExports();
  });
  await updateTextFile(path, () => text);
  expect([readFileSync(path, 'utf8'), statSync(path).ino, readdirSync(folder)]).toEqual([text, ino, ['list.txt']]);
});

test('a change that throws or is too large leaves the file as it was', async () => {
  const { folder, path } = fileHolding('old');
  await expect(updateTextFile(path, () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  await expect(updateTextFile(path, () => 'far too long', { maxBytes: 5 })).rejects.toThrow('limit of 5 bytes');
  expect([readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['old', ['list.txt']]);
});

test('a read-only file or folder is refused with the reason', async () => {
  const { folder, path } = fileHolding('old');
  chmodSync(path, 0o444);
  await expect(updateTextFile(path, () => 'new')).rejects.toThrow(/list.txt: it is read-only/);
  chmodSync(folder, 0o555);
  const reason = await whyNotWritable(join(folder, 'more/new.txt'));
  chmodSync(folder, 0o755);
  expect(reason).toMatch(/in the folder .*: it is read-only/);
});

test('creating a file never replaces one', async () => {
  const { folder, path } = fileHolding('mine');
  expect([await createFile(path, 'other'), await createFile(join(folder, 'new/a'), 'a')]).toEqual([false, true]);
  expect([readFileSync(path, 'utf8'), readdirSync(join(folder, 'new'))]).toEqual(['mine', ['a']]);
});
