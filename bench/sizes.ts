import assert from 'node:assert/strict';
import { readPage } from '../dist/article/page.js';
import { parseFeed } from '../dist/collect/feed.js';
import { atMost, median, whole } from './measuring/figures.ts';
import { outletFeed } from './world/feed.ts';
import { articlePage } from './world/page.ts';
import { createWriter } from './world/prose.ts';
import { reportOn } from './world/reports.ts';
import { FEED_ITEMS } from './world/sites.ts';

const OUTLET = { name: 'Harbour Post', url: 'https://harbour.example' };
const ROUNDS = 15;

/** A feed and a page at ten times the usual size. Timed in this process, since starting one would hide the growth. */
export default async function () {
  const writer = createWriter(1);
  const report = () => reportOn(writer.subject(), OUTLET, writer);
  const article = report();

  function feedOf(size) {
    const bytes = Buffer.from(outletFeed(OUTLET, writer.several(FEED_ITEMS * size, report)));
    const read = async () => assert.equal((await parseFeed(bytes, { url: OUTLET.url })).length, FEED_ITEMS * size);
    return { length: bytes.length, read };
  }

  function pageOf(size) {
    const { html, text } = articlePage(article, size);
    const read = async () => assert.equal((await readPage({ url: article.link, html })).text, text);
    return { length: html.length, read };
  }

  return [await growth('feed', [feedOf(1), feedOf(10)]), await growth('page', [pageOf(1), pageOf(10)])];
}

async function growth(kind, inputs) {
  const times = inputs.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [n, { read }] of inputs.entries()) {
      const startedAt = performance.now();
      await read();
      times[n].push(performance.now() - startedAt);
    }
  }
  const medians = times.map(median);
  const [usual, large] = inputs.map(({ length }, n) => `${whole(length / 1000)} KB (${medians[n].toFixed(1)} ms)`);
  return atMost(`Time for a ${kind} of ${large} over one of ${usual}`, medians[1] / medians[0], 12);
}
