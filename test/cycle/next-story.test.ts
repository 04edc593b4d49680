import { describe, expect, test } from 'vitest';
import { explainLink } from '../../src/history/explain.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { rowsOf } from '../support/model-answers.ts';
import { FINE, QUAKE, STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';
import { answer } from '../support/web.ts';

/** A model that ranks these stories in this order, and no others. */
function ranking(...stories) {
  return ({ prompt }) => ({
    ranking: stories
      .flatMap(({ title }) => rowsOf(prompt, 'candidates').filter(({ line }) => line.includes(title)))
      .map(({ id }) => ({ id, reason: 'matters', topic: 'world', tone: 'neutral', major: false })),
  });
}

const roomWith = (outlets, model, env = {}) => newsroom({ outlets, model, env });
const why = async (room, { slug }) =>
  (await room.services((services) => explainLink(services, `${room.sites[0].url}/${slug}`))).answer;

describe('with whenModelsFail=skip, the next story goes out after', () => {
  const invented = ({ prompt }) =>
    prompt.includes(TREATY.title)
      ? { summary: 'King Zorblax paid 77 million for the river.', tag: 'Orrin' }
      : undefined;

  test.each([
    ['a blocked headline', { prohibited: TREATY.title }, /content filter blocks/],
    ['a blocked article', { prohibited: 'must ratify the text' }, /content filter blocks the article/],
    ['two rejected drafts', { write: invented }, /No draft passed its checks.*77/],
  ])('%s, which costs no call again', async (_name, { prohibited, write }, reason) => {
    const model = { select: ranking(TREATY, VACCINE, FINE), write };
    const room = await roomWith([[TREATY, VACCINE, FINE]], model, { SKYDESK_WHEN_MODELS_FAIL: 'skip' });
    if (prohibited) room.gemini.prohibit(prohibited);
    expect(await room.cycle()).toMatchObject({ outcome: 'posted', post: { title: VACCINE.title } });
    expect(await why(room, TREATY)).toMatch(reason);

    const { post, calls } = await room.cycle();
    expect(post.title).toBe(FINE.title);
    expect(calls.filter(({ prompt }) => prompt.includes(TREATY.title))).toEqual([]);
  });
});

describe('an outlet that turns robots away', () => {
  const REFUSED = [VACCINE, FINE, STRIKE];
  const refuse = (site, stories, route) => {
    site.routes = Object.fromEntries(stories.map(({ slug }) => [`/${slug}`, route]));
  };
  const pageRequests = (site) => site.requests.filter(({ url }) => !/feed|robots/.test(url)).length;

  /** The first outlet has just failed three times, and now lists a story that the second has too. */
  async function afterThreeFailures(route) {
    const room = await roomWith([REFUSED, [TREATY]], { select: ranking(...REFUSED, TREATY) });
    refuse(room.sites[0], [...REFUSED, QUAKE], route);
    expect((await room.cycle()).post.title).toBe(TREATY.title);
    room.sites[0].articles.push(QUAKE);
    room.sites[1].articles.push(QUAKE.again);
    return room;
  }

  test.each([
    ['with a 403', answer(403)],
    ['by hanging up', (request) => request.socket.destroy()],
  ])('%s is not offered to the editor, but still adds weight', async (_name, route) => {
    const room = await afterThreeFailures(route);
    const { selection } = await room.cycle();
    expect(selection.question.candidates).toMatchObject([{ title: QUAKE.again.title, outlets: 2 }]);
    expect(pageRequests(room.sites[0])).toBe(3);
    expect(await why(room, QUAKE)).toMatch(/keeps turning Skydesk away .* left alone until \d/);
  });

  test.each([
    ['missing', answer(404)],
    ['behind a wall', answer(402)],
  ])('is not one whose articles are %s', async (_name, route) => {
    const { shortlist } = await (await afterThreeFailures(route)).cycle();
    expect(Object.values(shortlist).flat()).toContainEqual(expect.stringContaining(QUAKE.slug));
  });

  test('is tried after two hours, then after four, and starts afresh once it serves a page', async () => {
    const room = await roomWith([REFUSED, [TREATY]], { select: ranking(QUAKE, ...REFUSED) });
    const [site] = room.sites;
    async function requestsAfter(hours) {
      const before = pageRequests(site);
      room.skip(hours * HOUR_MS);
      await room.cycle();
      return pageRequests(site) - before;
    }
    refuse(site, [...REFUSED, QUAKE], answer(403));
    expect(await requestsAfter(0)).toBe(3);
    site.articles.push(QUAKE);
    expect([await requestsAfter(1.9), await requestsAfter(0.2), await requestsAfter(3.9)]).toEqual([0, 4, 0]);

    refuse(site, [VACCINE], answer(403));
    await requestsAfter(0.2);
    await requestsAfter(0);
    await requestsAfter(0);
    expect(await room.postedLinks()).toEqual([QUAKE, FINE, STRIKE].map(({ slug }) => `${site.url}/${slug}`));
  });

  test('is still tried when it is the only one', async () => {
    const room = await roomWith([REFUSED], { select: ranking(TREATY, ...REFUSED) });
    refuse(room.sites[0], REFUSED, answer(403));
    expect((await room.cycle()).outcome).toBe('nothing-to-post');
    room.sites[0].articles.push(TREATY);
    expect((await room.cycle()).post.title).toBe(TREATY.title);
  });
});
