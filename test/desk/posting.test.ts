import { describe, expect, test } from 'vitest';
import { postLink } from '../../src/app/post-link.ts';
import { changePost, findPost } from '../../src/store/posts.ts';
import { FINE, QUAKE, TREATY } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';
import { flashOf, formOf, openDesk, storePosts, wordsOf } from './open-desk.ts';

async function liveDesk(options) {
  const room = await newsroom({ outlets: [[TREATY]], ...options });
  const desk = await openDesk({ room });
  const texts = async () => (await room.account.posts()).map(({ value }) => value.text);
  return { room, desk, operator: await desk.logIn(), texts, link: `${room.sites[0].url}/${TREATY.slug}` };
}

/** The earthquake is posted, and `link` is an update to it. */
async function deskBeforeUpdate() {
  const { room, operator } = await liveDesk({ outlets: [[QUAKE, { ...QUAKE.toll, unlisted: true }]] });
  await room.services((services) => postLink(services, `${room.sites[0].url}/${QUAKE.slug}`));
  return { room, operator, link: `${room.sites[0].url}/${QUAKE.toll.slug}` };
}

describe('posting a link', () => {
  test('sends what was previewed and edited, once, and a repeat only when told to', async () => {
    const { room, operator, texts, link } = await liveDesk({ model: true });
    const { location, page } = await operator.submit('/links', { link });
    const form = formOf(page, location);
    const calls = room.gemini.calls.length;
    expect([wordsOf(page), await texts()]).toEqual([expect.stringContaining('Post now'), []]);

    const long = await operator.submit(location, { ...form, text: 'é'.repeat(301) });
    expect([flashOf(long.page), formOf(long.page, location).text]).toEqual([
      expect.stringContaining('Remove 1'),
      'é'.repeat(301),
    ]);
    const text = `At last: ${form.text}`;
    const clicks = await Promise.all([1, 2].map(() => operator.submit(location, { ...form, text })));
    expect(clicks.map(({ status }) => status).sort()).toEqual([303, 422]);
    expect([await texts(), room.gemini.calls.length]).toEqual([[text], calls]);

    const again = await operator.submit('/links', { link });
    expect(wordsOf(again.page)).toMatch(/See the earlier post.*Post anyway/);
    await operator.submit(again.location, formOf(again.page, again.location));
    expect(await texts()).toHaveLength(2);
  });

  test('asks again when a cycle has told the story since the preview', async () => {
    const { room, operator, texts, link } = await liveDesk();
    const { location, page } = await operator.submit('/links', { link });
    await room.cycle();
    const refused = await operator.submit(location, formOf(page, location));
    expect([refused.status, wordsOf(refused.page)]).toEqual([422, expect.stringContaining('Post anyway')]);
    expect(await texts()).toHaveLength(1);
  });

  test.each([
    [{}, true],
    [{ alone: 'true' }, false],
  ])('names the post that an update would quote, and can leave the quote out: %o', async (choice, isQuoting) => {
    const { room, operator, link } = await deskBeforeUpdate();
    const { location, page } = await operator.submit('/links', { link });
    expect(wordsOf(page)).toContain(`it quotes ${QUAKE.title}`);
    await operator.submit(location, { ...formOf(page, location), ...choice });
    const [, { value }] = await room.account.posts();
    expect('record' in value.embed).toBe(isQuoting);
  });

  test('the command can leave the quote out too', async () => {
    const { room, link } = await deskBeforeUpdate();
    const { json } = await room.run('post', link, '--no-quote');
    expect([json.outcome, json.post.quotesId]).toEqual(['posted', undefined]);
  });

  test('a shortlisted story is offered by its link, and a link that cannot be read comes back', async () => {
    const { room, operator } = await liveDesk({ outlets: [[TREATY, FINE]] });
    const { id, post } = await room.cycle();
    const offered = formOf(await operator.page(`/cycles/${id}`), '/links').link;
    expect([offered, post.url].map((url) => url.split('/').at(-1)).sort()).toEqual([FINE.slug, TREATY.slug].sort());

    for (const link of ['not a link', `${room.sites[0].url}/gone`]) {
      const { status, page } = await operator.submit('/links', { link });
      expect([status, formOf(page, '/links').link]).toEqual([422, link]);
    }
  });

  test('a dry run previews but does not post, and wording for a preview that is gone is given back', async () => {
    const { room, link, texts } = await liveDesk();
    const operator = await (await openDesk({ room, mode: 'dry-run' })).logIn();
    const { location } = await operator.submit('/links', { link });
    expect(flashOf((await operator.submit(location, { text: 'Mine' })).page)).toContain('dry run');
    expect(wordsOf((await operator.submit('/links/gone', { link, text: 'Mine' })).page)).toContain('not used Mine');
    expect(await texts()).toEqual([]);
  });
});

test('a published post is corrected by a reply, and replaced', async () => {
  const { room, operator, texts } = await liveDesk();
  const { post } = await room.cycle();
  const path = `/posts/${post.id}`;

  const refused = await operator.submit(`${path}/correct`, { text: 'x'.repeat(301) });
  expect(formOf(refused.page, `${path}/correct`).text).toBe('x'.repeat(301));
  const corrected = await operator.submit(`${path}/correct`, { text: 'It is 12 million.' });
  expect(wordsOf(corrected.page)).toMatch(/Corrections and replacements.*It is 12 million\./);
  expect(await texts()).toEqual([post.text, 'It is 12 million.']);

  expect(formOf(corrected.page, `${path}/replace`).text).toBe(post.text);
  const replaced = await operator.submit(`${path}/replace`, { text: 'A treaty is signed.' });
  expect([flashOf(replaced.page), replaced.location === path]).toEqual([expect.stringContaining('Replaced'), false]);
  expect(await texts()).toContain('A treaty is signed.');
  expect(await texts()).not.toContain(post.text);
});

describe('several drafts', () => {
  async function threeDrafts() {
    const desk = await openDesk({ env: { SKYDESK_APPROVAL: 'true' } });
    await storePosts(
      desk.store,
      ['One', 'Two', 'Three'].map((text) => ({ status: 'awaiting', postedAt: null, text })),
    );
    const operator = await desk.logIn();
    const stored = async () => Promise.all(['p0', 'p1', 'p2'].map((id) => findPost(desk.store, id)));
    return { desk, operator, stored, form: formOf(await operator.page('/drafts'), null) };
  }

  test('a decision on one saves the edits to the others, and gives back those that do not fit', async () => {
    const { operator, stored, form } = await threeDrafts();
    const long = 'é'.repeat(301);
    const { page } = await operator.submit('/drafts/p0/reject', {
      ...form,
      'text:p1': 'Two\r\nmended',
      'text:p2': long,
    });
    expect(await stored()).toMatchObject([{ status: 'rejected' }, { text: 'Two\nmended' }, { text: 'Three' }]);
    expect(formOf(page, null)).toMatchObject({ 'text:p1': 'Two\nmended', 'text:p2': long });
  });

  test('a stale page replaces no newer wording, and gives back an edit to a draft that is gone', async () => {
    const { desk, operator, stored, form } = await threeDrafts();
    await desk.post('/drafts/p1/edit', { text: 'Theirs' });
    await changePost(desk.store, 'p2', ['awaiting'], { status: 'expired' });
    expect((await operator.submit('/drafts/p0/edit', form)).status).toBe(303);
    expect((await operator.submit('/drafts/p1/edit', form)).status).toBe(422);
    const { page } = await operator.submit('/drafts/p0/edit', { ...form, 'text:p1': 'Mine', 'text:p2': 'Too late' });
    expect((await stored())[1].text).toBe('Theirs');
    expect(wordsOf(page)).toMatch(/has expired\. Too late.*Mine.*Someone else has changed it to “Theirs”/);
  });

  test('a rejection is undone, with the wording that the draft had', async () => {
    const { operator, stored, form } = await threeDrafts();
    const { page } = await operator.submit('/drafts/p0/reject', { ...form, 'text:p0': 'One, mended' });
    expect(page).toContain('formaction="/drafts/p0/restore"');
    expect(await operator.page('/posts/p0')).toContain('Undo the rejection');
    await operator.submit('/drafts/p0/restore', formOf(page, null));
    expect((await stored())[0]).toMatchObject({ status: 'awaiting', text: 'One, mended' });
  });
});
