import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { evaluate } from '../../src/cli/eval.ts';
import { labelQuestions } from '../../src/eval/labelling/ask.ts';
import { openCaseFolder } from '../../src/eval/labelling/case-folder.ts';
import { pastQuestions } from '../../src/eval/labelling/past-questions.ts';
import { repeatQuestions } from '../../src/eval/labelling/repeat-questions.ts';
import { SUITE_NAMES } from '../../src/eval/trial.ts';
import { APPEAL, selectionCase, workshop } from '../eval/workshop.ts';
import { launch } from '../support/command-line.ts';
import { FINE, TREATY, VACCINE } from '../support/news.ts';

async function withOneCycle({ articles = [TREATY, VACCINE], posted = undefined, ...options } = {}) {
  const shop = await workshop({ articles, ...options });
  if (posted) await shop.posted(posted);
  const report = await shop.cycle();
  const file = (suite) => shop.path(`cases/${suite}.jsonl`);
  return {
    ...shop,
    report,
    file,
    rows: (suite) => readFileSync(file(suite), 'utf8').trim().split('\n').map(JSON.parse),
    score: () => shop.call(evaluate, undefined, undefined, { model: false, cases: shop.path('cases') }),
    /** Answers with `keys`, and then quits. */
    async press(keys, suites = SUITE_NAMES) {
      const waiting = [...keys];
      const told = [];
      const operator = { ask: async () => waiting.shift() ?? 'q', tell: (message) => told.push(message) };
      const folder = await openCaseFolder(shop.path('cases'));
      const result = await shop.services((services) =>
        labelQuestions(pastQuestions(services), suites, folder, operator),
      );
      return { ...result, told };
    },
  };
}

test('piped keys make cases that eval scores at once', async () => {
  const { folder, env, report, rows, score } = await withOneCycle();
  const { child, done } = launch(['label', '--json'], { cwd: folder, env });
  child.stdin.end('?\x1b[A2\r\nF\nn\n');

  const { code, stdout, stderr } = await done;

  expect([code, JSON.parse(stdout)]).toEqual([0, { folder: 'cases', added: 3, skipped: 0, isFinished: true }]);
  expect(stderr.match(/Press one of 1 2 0 s q/g)).toHaveLength(1);
  expect(rows('selection')).toMatchObject([
    { candidates: report.selection.question.candidates, best: ['s2'], labelledBy: 'operator' },
  ]);
  expect(rows('paywall')).toMatchObject([{ url: report.post.url, status: 200, access: 'free' }]);
  expect(rows('summaries')).toMatchObject([{ summary: report.post.summary, faithful: false }]);
  expect((await score()).lines.map(({ suite, cases }) => [suite, cases[0].expected])).toEqual([
    ['selection', expect.stringMatching(/^s2 /)],
    ['paywall', 'free'],
    ['summaries', 'rejected'],
  ]);
});

test('Ctrl-C ends it while the input is still open, and keeps the answers so far', async () => {
  const { folder, env, rows, file } = await withOneCycle();
  const { child, done } = launch(['label'], { cwd: folder, env });
  child.stdin.write('0\x03f');
  expect(await done).toMatchObject({ code: 0, stdout: expect.stringContaining('1 labelled, 0 skipped.') });
  expect(rows('selection')).toMatchObject([{ best: [] }]);
  expect(existsSync(file('paywall'))).toBe(false);
});

test('nothing is asked twice, whether answered or skipped, even when a later cycle decides it again', async () => {
  const { press, cycle } = await withOneCycle();
  expect(await press('1s')).toMatchObject({ added: 1, skipped: 1, isFinished: false });
  await cycle();
  expect(await press('yyy')).toMatchObject({ added: 1, skipped: 0, isFinished: true });
});

test.each([
  ['1', 'same as nimbex-fine'],
  ['a', 'update to nimbex-fine'],
  ['n', 'new'],
])('the key %s labels a comparison as “%s”', async (key, expected) => {
  const { press, score, report } = await withOneCycle({ articles: [APPEAL], posted: FINE, model: {} });
  expect(report.comparisons).toHaveLength(1);
  await press(key, ['duplicates']);
  expect((await score()).json.cases).toMatchObject([{ expected }]);
});

test('a story that the local check blocked by itself can be labelled', async () => {
  const articles = [{ ...FINE, title: `${FINE.title} of users` }];
  const { press, rows, report } = await withOneCycle({ articles, posted: FINE });
  expect(report.comparisons).toEqual([]);
  await press('n');
  expect(rows('duplicates')).toMatchObject([
    { role: 'posted', title: FINE.title },
    { role: 'candidate', title: articles[0].title, sameAs: null },
  ]);
});

test('a page that robots.txt now forbids is not fetched, and is left for another time', async () => {
  const { press, site, report } = await withOneCycle();
  site.routes['/robots.txt'] = (_request, response) => response.end('User-agent: *\nDisallow: /');
  expect(await press('f', ['paywall'])).toMatchObject({ added: 0, told: [expect.stringContaining('robots.txt')] });
  expect(site.hits(new URL(report.post.url).pathname)).toBe(1);

  delete site.routes['/robots.txt'];
  expect(await press('f', ['paywall'])).toMatchObject({ added: 1 });
});

test.each(['utf-8', 'utf-16'])('a file saved as %s with no last line end keeps its cases', async (encoding) => {
  const { press, file, score } = await withOneCycle({ files: { 'cases/selection.jsonl': '' } });
  writeFileSync(file('selection'), iconv.encode(JSON.stringify(selectionCase('été')), encoding));
  await press('1');
  expect((await score()).json.cases.map(({ id }) => id)).toEqual(['été', expect.stringMatching(/^selection-/)]);
});

test('no card shows what the bot decided, or who decided it', async () => {
  const { services, report } = await withOneCycle();
  const shown = await services(async (all) => {
    const lines = [];
    for await (const question of pastQuestions(all)) lines.push(...(await question.prepare()).lines);
    return lines.join('\n');
  });
  expect(shown).toContain('Can anyone read it?');
  expect(shown).not.toMatch(new RegExp(`\\b(${report.pages[0].access}|${report.post.editor})\\b`));
});

test('the post that the bot matched has no place of its own among the earlier posts', async () => {
  const earlier = [1, 2].map((n) => ({ id: `p${n}`, title: `Post number ${n}`, lead: '', ageHours: n }));
  const linesWhenMatching = async (postId) => {
    const question = { article: { title: 'A report', lead: '' }, earlier };
    const comparisons = [{ url: '', question, answer: { value: { kind: 'same', postId } } }];
    const [asked] = await repeatQuestions({ comparisons, skipped: [] }, undefined);
    return (await asked.prepare()).lines;
  };
  expect(await linesWhenMatching('p2')).toEqual(await linesWhenMatching('p1'));
});
