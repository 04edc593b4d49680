import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STRIKE, VACCINE } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';

test('an export imports whole into another store, once', async () => {
  const room = await newsroom({ outlets: [[VACCINE]] });
  const { post } = await room.cycle();
  await room.run('history', 'export', 'posts.jsonl');
  expect((await room.command('history', 'export', 'posts.jsonl')).code).toBe(2);

  room.env.SKYDESK_STATE_DIR = 'elsewhere';
  expect((await room.command('history', 'import', 'posts.jsonl')).json).toEqual({ imported: 1, known: 0 });
  expect((await room.command('history', 'import', 'posts.jsonl')).json).toEqual({ imported: 0, known: 1 });
  expect((await room.command('history')).json).toEqual([post]);
});

test("another bot's links are not posted, until forgotten", async () => {
  const room = await newsroom({ outlets: [[VACCINE]] });
  const link = `${room.sites[0].url}/${VACCINE.slug}`;
  writeFileSync(join(room.folder, 'posted.txt'), `${link}?utm_source=old-bot\r\n`);
  await room.command('history', 'import', 'posted.txt');
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  await room.command('history', 'forget', link);
  expect((await room.cycle()).outcome).toBe('posted');
});

test('a forgotten post that is still on the account is not learnt again', async () => {
  const room = await newsroom({ outlets: [[VACCINE]] });
  const { post } = await room.cycle();
  await room.command('history', 'forget', post.uri);
  expect((await room.cycle()).outcome).toBe('posted');
});

test('a cycle is shown with what was chosen and passed over', async () => {
  const room = await newsroom({
    outlets: [[VACCINE, { ...STRIKE, title: "You won't believe this ferry" }]],
    model: true,
  });
  const { id } = await room.cycle();
  const { stdout } = await room.launch('history', 'show', id, '--calls').done;
  expect(stdout).toMatch(/1 feeds? → 2 items → 1 eligible.*Posted.*widely reported.*clickbait.*<candidates>/s);
});

test('a draft waits, is not drafted again, is posted once as edited, and stays blocked when retracted', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], env: { SKYDESK_APPROVAL: 'true' } });
  const { outcome, post } = await room.cycle();
  expect([outcome, (await room.cycle()).outcome]).toEqual(['awaiting-approval', 'nothing-to-post']);
  expect((await room.command('drafts')).json).toEqual([post]);

  const approvals = await Promise.all(
    [1, 2].map(() => room.run('drafts', 'approve', post.id, '--text', 'Good news, née #Santé')),
  );

  expect(approvals.map(({ code }) => code).sort()).toEqual([0, 1]);
  expect((await room.account.posts()).map(({ value }) => [value.text, value.facets[0].index])).toEqual([
    ['Good news, née #Santé', { byteStart: 16, byteEnd: 23 }],
  ]);
  expect((await room.run('retract', post.url)).json.status).toBe('retracted');
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  expect(await room.account.posts()).toEqual([]);
});
