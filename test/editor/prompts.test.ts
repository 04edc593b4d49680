import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadPrompts, promptWarning, requirePrompts, shippedPromptPath } from '../../src/editor/prompts.ts';
import { InputError } from '../../src/runtime/errors.ts';
import { temporaryFolder } from '../support/folder.ts';

const TEXT = 'Résumé, please.\n\n{{article}}\n';
const load = (files) => loadPrompts(temporaryFolder(files));

describe("an operator's prompts", () => {
  test('replace the shipped ones one by one, beside other files and spare copies', async () => {
    const shipped = await loadPrompts();
    const mine = await load({
      'write.md': TEXT,
      'README.md': '',
      'select.md.bak': '',
      'select.md~': '',
      '._write.md': '',
    });
    expect(mine.select).toEqual(shipped.select);
    expect(mine.write[0]).toBe('Résumé, please.\n\n');
    expect(mine.fingerprint).not.toBe(shipped.fingerprint);
  });

  test.each([
    ['capitals in the name', { 'WRITE.MD': TEXT }],
    ['CRLF and a byte-order mark', { 'write.md': `\ufeff${TEXT.replaceAll('\n', '\r\n')}` }],
    ['UTF-16', { 'write.md': Buffer.from(`\ufeff${TEXT}`, 'utf16le') }],
    ['Latin-1', { 'write.md': Buffer.from(TEXT, 'latin1') }],
    ['a comment and blank lines', { 'write.md': `\n<!-- mine -->\n\n${TEXT}\n\n` }],
  ])('are the same with %s', async (_, files) => {
    expect((await load(files)).fingerprint).toBe((await load({ 'write.md': TEXT })).fingerprint);
  });

  test.each([
    ['selct.md', 'select.md'],
    ['same_story.md', 'same-story.md'],
    ['write.txt', 'write.md'],
    ['Write.md.txt', 'write.md'],
    ['verify', 'verify.md'],
  ])('are refused when %s would go unused', async (file, meant) => {
    await expect(load({ [file]: TEXT })).rejects.toThrow(`${file} would not be used. Did you mean ${meant}?`);
  });

  test('are refused with the file and line of a mistake', async () => {
    const folder = temporaryFolder({ 'select.md': 'Choose.\r\n{{candidats}}' });
    await expect(loadPrompts(folder)).rejects.toThrow(`${join(folder, 'select.md')}:2: unknown placeholder`);
  });

  test('are refused when the folder is missing, is a file, or holds an enormous prompt', async () => {
    const folder = temporaryFolder({ 'write.md': TEXT.repeat(10_000) });
    await expect(loadPrompts(join(folder, 'absent'))).rejects.toThrow('does not exist');
    await expect(loadPrompts(join(folder, 'write.md'))).rejects.toThrow('cannot be read');
    await expect(loadPrompts(folder)).rejects.toThrow(InputError);
  });
});

describe('prompts that would have no effect', () => {
  test('a folder with none is a warning for a cycle and an error for a trial, with the likely folder', async () => {
    const folder = temporaryFolder({ 'prompts/write.md': TEXT, 'notes.md': '' });
    expect(await promptWarning(folder, true)).toMatch(/holds none of select.md.*shipped prompts are used/);
    await expect(requirePrompts(folder)).rejects.toThrow(`Did you mean ${join(folder, 'prompts')}?`);
    await expect(requirePrompts(join(folder, 'prompts'))).resolves.toBeUndefined();
  });

  test('an edit is named when there is no model to read it, and a mere copy is not', async () => {
    const copy = `<!-- mine -->\n${readFileSync(shippedPromptPath('select'), 'utf8')}`.replaceAll('\n', '\r\n');
    const folder = temporaryFolder({ 'write.md': TEXT, 'select.md': copy });
    expect(await promptWarning(folder, false)).toContain(`The edits to ${join(folder, 'write.md')} have no effect`);
    expect(await promptWarning(folder, true)).toBeUndefined();
    expect(await promptWarning(temporaryFolder({ 'select.md': copy }), false)).toBeUndefined();
  });
});
