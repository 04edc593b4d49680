import { expect, test } from 'vitest';
import { replay } from '../../src/cli/replay.ts';
import { saveCycleLog } from '../../src/cycle/cycle-log.ts';
import { APPEAL, ranking, workshop } from '../eval/workshop.ts';
import { skydesk } from '../support/command-line.ts';
import { FINE, STRIKE, TREATY, VACCINE } from '../support/news.ts';

const SHORT = 'Valdora and Kestria signed a treaty to share the Orrin river.';

/** The mock ranks the stories that a prompt's "Prefer" line names, and otherwise the treaty. */
const model = {
  select: ({ prompt }) => ranking(prompt, ...(/^Prefer:(.*)/.exec(prompt)?.[1].match(/\w+/g) ?? ['Orrin'])),
  write: ({ prompt }) => (prompt.startsWith('Be brief') ? { summary: SHORT, tag: 'Orrin' } : undefined),
};

async function storedCycle(prompts, { articles = [TREATY, VACCINE, STRIKE], posted = undefined, answers = {} } = {}) {
  const files = Object.fromEntries(Object.entries(prompts).map(([name, text]) => [`edited/${name}.md`, text]));
  const shop = await workshop({ articles, model: { ...model, ...answers }, files: { ...files, 'edited/.keep': '' } });
  if (posted) await shop.posted(posted);
  const report = await shop.cycle();
  shop.env.SKYDESK_PROMPTS_DIR = shop.path('edited');
  return { ...shop, report, replay: (id) => shop.call(replay, id, { cache: true }) };
}

test('an edit to the writing prompt shows as a difference, and nothing is fetched', async () => {
  const { folder, env, site, report } = await storedCycle({ write: 'Be brief. {{article}}' });
  const requests = site.requests.length;

  const { code, stdout } = await skydesk(['replay', report.id], { cwd: folder, env });

  expect(code).toBe(0);
  expect(stdout).toContain('Selection: unchanged');
  expect(stdout).toContain(`- ${report.post.text}\n+ ${SHORT} #Orrin`);
  expect(stdout).toContain('The same story would go out.');
  expect(site.requests).toHaveLength(requests);
});

test('a newly chosen story is fetched and written, past one behind a wall, and history is untouched', async () => {
  const shop = await storedCycle(
    { select: 'Prefer: ferry vaccine Orrin\n{{candidates}}' },
    { articles: [TREATY, VACCINE, { ...STRIKE, free: false }] },
  );
  const history = () =>
    shop.services(({ store: { db } }) =>
      Promise.all(['posts', 'runs', 'items'].map((table) => db.selectFrom(table).selectAll().execute())),
    );
  const before = await history();

  const { json, text } = await shop.replay();

  expect(json).toMatchObject({ outcome: 'other-story', selection: { isChanged: true }, writing: { isChanged: false } });
  expect(json.otherStories).toMatchObject([
    { title: STRIKE.title, kind: 'passed-over', reason: expect.stringContaining('cannot be read now (paywalled') },
    { title: VACCINE.title, kind: 'written', url: `${shop.site.url}/${VACCINE.slug}` },
  ]);
  expect(text).toContain(`+ ${VACCINE.paragraphs[0]}`);
  expect(await history()).toEqual(before);
  expect((await shop.replay()).json.usage).toMatchObject({ calls: 0, cached: { calls: json.usage.calls } });
});

test.each([
  ['before', -60_000, 'nothing'],
  ['after', 60_000, 'other-story'],
])('a newly chosen story that was posted %s the cycle', async (_when, offset, outcome) => {
  const shop = await storedCycle({ select: 'Prefer: vaccine\n{{candidates}}' });
  await shop.posted(VACCINE, shop.report.startedAt + offset);
  expect((await shop.replay()).json.outcome).toBe(outcome);
});

test('a story that was blocked as a repeat is written when the new prompt calls it an update', async () => {
  const answers = {
    select: ({ prompt }) => ranking(prompt, 'Nimbex'),
    compare: ({ prompt }) => ({
      verdict: prompt.startsWith('Lenient') ? 'update' : 'same',
      postId: 'p1',
      reason: 'so',
    }),
  };
  const prompts = { 'same-story': 'Lenient. {{article}} {{earlier_posts}}' };
  const shop = await storedCycle(prompts, { articles: [APPEAL], posted: FINE, answers });

  const { json, text } = await shop.replay();

  expect(shop.report.outcome).toBe('nothing-to-post');
  expect(text).toContain('- same: so\n+ update: so');
  expect(json.otherStories).toMatchObject([{ kind: 'written', follows: { title: FINE.title } }]);
});

test('a story that the mix held back is not mistaken for a new choice', async () => {
  const shop = await storedCycle({ select: 'Prefer: vaccine Orrin\n{{candidates}}' });
  const { question, answer } = shop.report.selection;
  const { id } = question.candidates.find(({ title }) => title === VACCINE.title);
  answer.value.unshift({ ...answer.value[0], id });
  await shop.services(({ store }) => saveCycleLog(store, { ...shop.report, id: 'mixed' }));

  expect((await shop.replay('mixed')).json).toMatchObject({
    selection: { isChanged: false },
    otherStories: [{ title: VACCINE.title, reason: expect.stringContaining('the mix of topics') }],
    outcome: 'same-story',
  });
});

test('a model that fails is not passed off as the new prompt’s work', async () => {
  const shop = await storedCycle({});
  shop.gemini.script({ fault: 'drop', times: Infinity });
  const { code, text } = await shop.replay();
  expect(code).toBe(1);
  expect(text).toContain('The built-in editor stood in where no model answered');
});

test('the default is the latest cycle that chose, and one that did not is refused with the reason', async () => {
  const shop = await storedCycle({});
  shop.env.SKYDESK_MAX_AGE_HOURS = '0.1';
  const quiet = await shop.cycle();
  expect((await shop.replay()).json.cycle).toBe(shop.report.id);
  await expect(shop.replay(quiet.id)).rejects.toThrow(`made no decision to replay: ${quiet.reason}`);
  await expect(shop.replay('7')).rejects.toThrow('No stored cycle has the id 7');
});
