import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readCaseSet } from '../../src/eval/run.ts';
import { SUITE_NAMES } from '../../src/eval/trial.ts';
import { InputError } from '../../src/runtime/errors.ts';
import { shippedPath } from '../../src/runtime/package.ts';
import { caseFile, jsonLines, scored, selectionCase } from './workshop.ts';

const POSTED = { group: 1, role: 'posted', id: 'café', title: 'Le café de la gare a fermé après cent années' };
const CANDIDATE = { ...POSTED, role: 'candidate', id: 'été', sameAs: 'café' };
const CLEAN = jsonLines([POSTED, CANDIDATE]);

test.each([
  ['CRLF and blank lines', `\r\n${CLEAN.replaceAll('\n', '\r\n \r\n')}`],
  ['CR, with no last line end', CLEAN.trim().replaceAll('\n', '\r')],
  ['two files with byte order marks, joined', `\uFEFF${CLEAN.replace('\n', '\n\uFEFF')}`],
  ['UTF-16', iconv.encode(CLEAN, 'utf-16')],
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  ['capitals in a role', CLEAN.replace('candidate', 'Candidate')],
])('a file with %s scores as a clean one', async (_name, content) => {
  const { cases } = await scored('duplicates', content);
  expect(cases).toEqual((await scored('duplicates', CLEAN)).cases);
  expect(cases).toMatchObject([{ id: 'été', shortlist: ['café'] }]);
});

test.each([
  ['duplicates', `${CLEAN}\n{"group": 1,`, ':4: this is not JSON'],
  ['duplicates', '[1]', ':1: the row'],
  ['duplicates', [POSTED, { ...CANDIDATE, title: undefined }], ':2: title: it is missing'],
  ['duplicates', [{ ...POSTED, role: 'post' }], ':1: role'],
  ['duplicates', [POSTED, { ...CANDIDATE, group: 2 }], ':2: sameAs: group 2 has no posted row café'],
  ['duplicates', [POSTED, { ...CANDIDATE, sameAs: null, update: true }], ':2: sameAs: an update must name'],
  ['duplicates', [POSTED, CANDIDATE, CANDIDATE], ':3: the id été is already used at'],
  ['duplicates', [POSTED], ' has no duplicates case'],
  ['selection', '\n', ' has no selection case'],
  ['selection', [selectionCase('a', ['ferry'])], ':1: best: expected ids of its candidates'],
  ['paywall', [{ id: 1, url: 'https://a.example/', html: '', access: 'open' }], ':1: access'],
  ['summaries', [{ id: 1, article: { title: '', text: '' }, summary: '', faithful: 'no' }], ':1: faithful'],
])('a bad %s file is refused with its place (%#)', async (suite, content, message) => {
  const file = caseFile(content);
  const error = await readCaseSet(suite, file).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(file + message);
});

test.each(SUITE_NAMES)('the shipped %s set can be read, and has 50 cases marked as model-labelled', async (suite) => {
  const file = shippedPath(`data/eval/${suite}.jsonl`);
  const rows = readFileSync(file, 'utf8').trim().split('\n').map(JSON.parse);
  const labelled = rows.filter(({ role }) => role !== 'posted');
  expect(labelled.length).toBeGreaterThanOrEqual(50);
  expect(labelled.filter(({ labelledBy }) => labelledBy !== 'model')).toEqual([]);
  expect((await readCaseSet(suite, file)).cases.length).toBeGreaterThanOrEqual(labelled.length);
});
