import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { appendFile, mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../../runtime/errors.ts';
import { readFileBytes, readTextFile } from '../../text/file.ts';
import { caseId, MAX_CASE_FILE_BYTES, readRows } from '../case-file.ts';
import { SUITE_NAMES } from '../trial.ts';
import type { Question } from './question.ts';

const SKIPPED = 'skipped';
const LINE_FEED = 0x0a;

/** The operator's case files, one for each suite, and a list of the questions that they skipped. */
export interface CaseFolder {
  hasAsked(question: Question): boolean;
  add(question: Question, rows: object[]): Promise<void>;
  skip(question: Question): Promise<void>;
}

export async function openCaseFolder(folder: string): Promise<CaseFolder> {
  const pathOf = (name: string) => join(folder, `${name}.jsonl`);
  const asked = new Set<string>();
  for (const path of [...SUITE_NAMES, SKIPPED].map(pathOf).filter((each) => existsSync(each))) {
    for (const { id } of await readRows(path, z.object({ id: caseId }))) asked.add(String(id));
  }

  async function record({ id }: Question, name: string, rows: object[]): Promise<void> {
    try {
      await mkdir(folder, { recursive: true });
      await appendLines(pathOf(name), rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
    } catch (error) {
      throw new InputError(`Cannot write ${pathOf(name)}: ${messageOf(error)}. Name another folder with --cases.`);
    }
    asked.add(id);
  }

  return {
    hasAsked: ({ id }) => asked.has(id),
    add: (question, rows) =>
      record(
        question,
        question.suite,
        rows.map((row) => ({ ...row, labelledBy: 'operator' })),
      ),
    skip: (question) => record(question, SKIPPED, [{ id: question.id }]),
  };
}

/** A text editor may have left the file without its last line end, or in an encoding that UTF-8 cannot follow. */
async function appendLines(path: string, lines: string): Promise<void> {
  const bytes = existsSync(path) ? await readFileBytes(path, MAX_CASE_FILE_BYTES) : new Uint8Array();
  if (isUtf8(bytes) && !bytes.includes(0)) {
    return appendFile(path, (bytes.at(-1) ?? LINE_FEED) === LINE_FEED ? lines : `\n${lines}`);
  }
  await writeFile(`${path}.new`, `${(await readTextFile(path, MAX_CASE_FILE_BYTES)).trimEnd()}\n${lines}`);
  await rename(`${path}.new`, path);
}
