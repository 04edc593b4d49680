import { join } from 'node:path';
import { runCycle } from '../../src/app/run.ts';
import { withServices } from '../../src/app/services.ts';
import { loadConfiguration } from '../../src/config/load.ts';
import { loadPrompts } from '../../src/editor/prompts.ts';
import { createContender } from '../../src/eval/contender.ts';
import { readCaseSet, runCases } from '../../src/eval/run.ts';
import { scorecardOf } from '../../src/eval/scorecard.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { addPosts, sparsePost } from '../../src/store/posts.ts';
import { LOOPBACK_DEFAULTS } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { startGemini } from '../support/gemini.ts';
import { FINE } from '../support/news.ts';
import { startNewsSite } from '../support/news-site.ts';
import { closing, GEMINI_KEY } from '../support/newsroom.ts';

/** Like enough to FINE that the local check is unsure. */
export const APPEAL = {
  slug: 'nimbex-appeal',
  title: 'Court in Lorvania hears Nimbex appeal',
  paragraphs: [
    'Lawyers for the app Nimbex told judges in Lorvania on Monday that a privacy penalty was out of all proportion.',
    ...FINE.paragraphs.slice(1),
  ],
};

export function jsonLines(rows) {
  return rows.map((row) => `${JSON.stringify(row)}\n`).join('');
}

export function caseFile(content) {
  return join(temporaryFolder({ 'cases.jsonl': Array.isArray(content) ? jsonLines(content) : content }), 'cases.jsonl');
}

/** The scorecard of some rows, by the built-in editor or with a chain's options. `stage` gives one's plain figures. */
export async function scored(suite, rows, models = undefined) {
  const settings = { verifyPosts: false };
  const contender = createContender({ prompts: await loadPrompts(), topics: ['world'], settings, models });
  const card = scorecardOf(await runCases(await readCaseSet(suite, caseFile(rows)), contender, silentLog));
  function stage(name) {
    const { cases, figures, usage } = card.metrics.find((each) => each.stage === name) ?? { figures: {} };
    const values = Object.entries(figures).map(([measure, { value }]) => [measure, value]);
    return { cases, calls: usage?.calls, ...Object.fromEntries(values) };
  }
  return { ...card, stage };
}

export const selectionCase = (id, best = ['dam']) => ({
  id,
  best,
  candidates: [
    { id: 'dam', title: `Dam ${id} bursts, killing 40 in Karsu`, outlets: 9 },
    { id: 'law', title: `Parliament passes school meals law ${id}`, outlets: 2 },
  ],
});

/** A mock model's answer that ranks the stories whose rows have these words. */
export function ranking(prompt, ...words) {
  const rows = prompt.split('\n').filter((line) => /^s\d+ \| /.test(line));
  const ids = words.map((word) => rows.find((row) => row.includes(word)).split(' ')[0]);
  return { ranking: ids.map((id) => ({ id, reason: 'it matters', topic: 'world', tone: 'neutral', major: false })) };
}

/** A bot with no account: a news site, and with `model` (its answers) a mock Gemini. */
export async function workshop({ articles = [], model = undefined, files = {}, env: extra = {} } = {}) {
  const folder = temporaryFolder(files);
  const site = await closing(startNewsSite({ articles }));
  const gemini = model && (await closing(startGemini({ key: GEMINI_KEY, answer: model })));
  const env = {
    ...LOOPBACK_DEFAULTS,
    SKYDESK_FEEDS: site.feedUrl,
    SKYDESK_ALLOW_HOSTS: site.host,
    SKYDESK_STATE_DIR: join(folder, 'state'),
    SKYDESK_HEADLINE_CARDS: 'false',
    SKYDESK_SEED: '1',
    ...(gemini && { GEMINI_API_KEY: GEMINI_KEY, GEMINI_BASE_URL: gemini.url }),
    ...extra,
  };
  const configuration = () => loadConfiguration({ assignments: [], env, folder });
  const services = async (work) => withServices(await configuration(), { log: silentLog }, work);

  return {
    folder,
    site,
    gemini,
    env,
    services,
    path: (name) => join(folder, name),
    cycle: async () => runCycle(await configuration(), { log: silentLog, dryRun: true }),
    posted({ slug, title, paragraphs }, createdAt = Date.now() - 7_200_000) {
      const post = sparsePost({ id: slug, status: 'posted', origin: 'import', createdAt, title, lead: paragraphs[0] });
      return services(({ store }) => addPosts(store, [{ post, linkKeys: [] }]));
    },
    /** Runs a command's handler in this process. Gives its exit code, and what it prints with and without --json. */
    async call(handler, ...args) {
      const printed = [];
      const configure = async () => ({ ...(await configuration()), log: silentLog });
      const print = (data, text) => printed.push({ data, text: typeof text === 'string' ? text : text() });
      const code = await handler({ json: true, configure, print }, ...args);
      const lines = printed.map(({ data }) => data);
      return { code, lines, json: lines[0], text: printed.map(({ text }) => text).join('\n') };
    },
  };
}
