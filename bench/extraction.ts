import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { MAIN } from '../test/support/command-line.ts';
import { atLeast, describeUsage, inTurns, noted, whole } from './measuring/figures.ts';
import { baselineScript, measureProcess, withFolder } from './measuring/process.ts';
import { articlePage } from './world/page.ts';
import { createWriter } from './world/prose.ts';
import { reportOn } from './world/reports.ts';

const GENERATED_PAGES = 40;
const SHINGLE_WORDS = 4;

/** `inspect article` against unfiltered jsdom and Readability, on generated pages and on any folder of saved ones. */
export default async function ({ pages: folder }) {
  const pages = generatedPages();
  const generated = await compare('generated', pages, 3);
  const [ours, plain] = await extract(pages.slice(0, 1), 3);
  const alone = noted(
    'One page alone, which is mostly loading code',
    `${ours.wall.toFixed(2)} s against ${plain.wall.toFixed(2)} s`,
  );
  return [...generated, alone, ...(folder ? await compare('saved', savedPages(folder), 1) : [])];
}

function generatedPages() {
  const writer = createWriter(GENERATED_PAGES);
  const outlet = { name: 'Harbour Post', url: 'https://harbour.example' };
  return writer.several(GENERATED_PAGES, () => articlePage(reportOn(writer.subject(), outlet, writer)));
}

/** The folder's expected.json maps the name of each page's file, which may be gzipped, to its `{ text }`. */
function savedPages(folder) {
  return Object.entries(JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')))
    .filter(([, { text }]) => text)
    .map(([name, { text }]) => {
      const bytes = readFileSync(join(folder, name));
      return { html: name.endsWith('.gz') ? gunzipSync(bytes) : bytes, text };
    });
}

function extract(pages, rounds) {
  return withFolder((cwd) => {
    const files = pages.map((_, n) => `${n}.html`);
    for (const [n, { html }] of pages.entries()) writeFileSync(join(cwd, files[n]), html);
    return inTurns(rounds, [
      () => measureProcess([MAIN, 'inspect', 'article', ...files, '--json'], { cwd }),
      () => measureProcess([baselineScript('articles.js'), ...files], { cwd }),
    ]);
  });
}

async function compare(kind, pages, rounds) {
  const [ours, plain] = await extract(pages, rounds);
  const [ourScore, plainScore] = [score(ours, pages), score(plain, pages)];
  const speed = plain.wall / ours.wall;
  const kilobytes = mean(pages.map(({ html }) => html.length)) / 1000;
  return [
    noted(`Extracting ${pages.length} ${kind} pages, of ${whole(kilobytes)} KB on average`, describeUsage(ours)),
    noted('Unfiltered jsdom and Readability', `${describeUsage(plain)}, ${plainScore.failed} pages failed`),
    kind === 'saved' ? atLeast('Times faster', speed, 2) : noted('Times faster', speed.toFixed(2)),
    {
      measure: 'F1 of the text',
      result: ourScore.f1.toFixed(3),
      target: `at least the unfiltered ${plainScore.f1.toFixed(3)}`,
      met: ourScore.f1 >= plainScore.f1,
    },
  ];
}

/** Precision and recall over runs of four words, each averaged over the pages. */
function score({ stdout }, pages) {
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.equal(lines.length, pages.length);
  const scores = pages.map(({ text }, n) => {
    const [read, truth] = [shingles(lines[n].text), shingles(text)];
    const shared = [...read].filter((shingle) => truth.has(shingle)).length;
    return { precision: shared / read.size, recall: shared / truth.size };
  });
  const [precision, recall] = ['precision', 'recall'].map((name) => mean(scores.map((one) => one[name])));
  return { f1: (2 * precision * recall) / (precision + recall), failed: lines.filter(({ error }) => error).length };
}

/** A run that recurs is numbered, so that it counts each time. */
function shingles(text) {
  const words = text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const seen = new Map();
  return new Set(
    Array.from({ length: Math.max(1, words.length - SHINGLE_WORDS + 1) }, (_, at) => {
      const run = words.slice(at, at + SHINGLE_WORDS).join(' ');
      seen.set(run, (seen.get(run) ?? 0) + 1);
      return `${run} ${seen.get(run)}`;
    }),
  );
}

function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
