import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { editedList } from '../../src/collect/edit-list.ts';
import {
  addSource,
  addSources,
  markOnBeat,
  openOwnList,
  removeSources,
  updateMovedSources,
} from '../../src/collect/own-list.ts';
import { listedIn } from '../../src/collect/source-list.ts';
import { loadSources, SHIPPED_LIST } from '../../src/collect/sources.ts';
import { temporaryFolder } from '../support/folder.ts';
import { site, testClient } from '../support/web.ts';

const [A, B, C] = ['a', 'b', 'c'].map((name) => `https://${name}.example/rss`);
const source = (url, labels = {}) => ({ url, title: null, topic: null, ...labels });

/** A bot's folder. `feeds` is the variable's value, in which `%` stands for the folder. */
function bot(files, feeds = undefined) {
  const folder = temporaryFolder(files);
  const settings = { assignments: [], env: { SKYDESK_FEEDS: feeds?.replaceAll('%', folder) }, folder };
  const options = { settings: { language: 'en', maxAgeHours: 24 }, clock: Date.now, isUntested: true };
  return {
    folder,
    settings,
    read: (name, encoding = 'utf8') => readFileSync(join(folder, name), encoding),
    add: (written, choices) => addSource(settings, written, { ...options, ...choices }),
    remove: (...names) => removeSources(settings, names),
    urls: async () => (await openOwnList(settings)).sources.map(({ url }) => url),
  };
}

describe('a text list', () => {
  test('keeps its comments, encoding and line ends', async () => {
    const saved = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    const typed = `# Küste\n${A}  World # the best\n\n  "${B}" #local`;
    const { add, remove, read } = bot({ list: Buffer.from(saved(typed), 'utf16le') }, '%/list');
    await add('c.example/rss', { topic: 'Local News', onBeat: true });
    await add(B, { topic: 'tides' });
    await remove(A);
    expect(read('list', 'utf16le')).toBe(saved(`# Küste\n\n  ${B} tides # local\n${C} local news on-beat\n`));
  });

  test('is made if the setting names one that is not there yet', async () => {
    const { add, read } = bot({}, '%/feeds.txt');
    await add(A);
    expect(read('feeds.txt')).toBe(`${A}\n`);
  });

  test("gets a home page's feed, marked as discovered, and only once", async () => {
    const outlet = await site({
      '/': '<html><link rel="alternate" type="application/rss+xml" href="/daily.xml">',
      '/daily.xml':
        '<rss><channel><item><title>Ferry</title><link>https://a.example/ferry</link></item></channel></rss>',
    });
    const { add, read } = bot({ list: `${A}\n` }, '%/list');
    const tested = { isUntested: false, http: testClient({ allowHosts: [outlet.host] }) };
    expect(await add(outlet.url, tested)).toMatchObject({ status: 'added' });
    expect(await add(outlet.url, tested)).toMatchObject({ status: 'listed' });
    expect(await add(`${outlet.url}/gone`, tested)).toMatchObject({ status: 'not-found' });
    expect(read('list')).toBe(`${A}\n${outlet.url}/daily.xml discovered\n`);
  });

  test('loses none of several additions at once', async () => {
    const { add, urls } = bot({ list: A }, '%/list');
    await Promise.all([add(B), add(C), add(B)]);
    expect((await urls()).sort()).toEqual([A, B, C]);
  });

  test('takes the new address of a feed that has moved, as discovered if it is on another host', async () => {
    const { settings, read } = bot({ list: `${A} world # ours\n${B}\nhttps://d.example/\n` }, '%/list');
    const addresses = new Map([
      [A, { url: `${A}2`, cause: 'moved' }],
      [B, { url: C, cause: 'moved' }],
      ['https://d.example/', { url: 'https://d.example/rss', cause: 'page' }],
    ]);
    await updateMovedSources(settings, addresses);
    expect(read('list')).toBe(`${A}2 world # ours\n${C} discovered\nhttps://d.example/\n`);
  });
});

describe('OPML', () => {
  const opml = (body) => `<opml>\n\t<body>\n${body.replace(/^(?=.)/gm, '\t\t')}\t</body>\n</opml>\n`;
  const outline = (url, rest = '') => `<outline type="rss" text="${new URL(url).host}" xmlUrl="${url}"${rest}/>`;
  const untidy = `<outline text="The "Lab" & more" description="<p>Hi<br/></p>" xmlUrl="${A}" />`;

  test("gets a feed in its topic's folder, and is otherwise untouched", async () => {
    const science = (more) => `<outline text="Science">\n\t${untidy} <!-- keep -->\n${more}</outline>\n`;
    const { add, remove, read } = bot({ list: opml(science('')) }, '%/list');
    await add(B, { topic: 'science', onBeat: true });
    await add(`${C}?a=1&b=2`, { topic: 'R&D' });
    const folder = `<outline text="r&amp;d">\n\t${outline(`${C}?a=1&amp;b=2`)}\n</outline>\n`;
    expect(read('list')).toBe(opml(science(`\t${outline(B, ' onBeat="true"')}\n`) + folder));
    await remove(B, 'c.example');
    expect(read('list')).toBe(opml(`${science('')}<outline text="r&amp;d">\n</outline>\n`));
  });

  test('moves a feed to another topic with all its attributes', async () => {
    const { add, read } = bot({ list: opml(`<outline text="Old" onBeat="yes">\n\t${untidy}\n</outline>\n`) }, '%/list');
    expect(await add(A, { topic: 'new' })).toMatchObject({ status: 'changed', source: { topic: 'new', onBeat: true } });
    expect(read('list')).toContain(untidy.replace(' />', ' onBeat="true" />'));
  });

  test.each([
    ['on one line', `<opml><body>${outline(A)}</body></opml>`],
    ['with end tags', `<opml><body><outline xmlUrl="${A}">\n</outline></body></opml>`],
    ['cut short in a folder', `<opml><body>\n<outline text="World">\n${outline(A)}\n`],
    ['whose folder is marked', opml(`<outline text="tides" onBeat="true">${outline(A)}</outline>\n`)],
    ['with an empty body', '<opml><body/></opml>'],
    ['that is new', ''],
  ])('a file %s takes any title and topic', (_what, text) => {
    const title = fc.constantFrom('"/><outline xmlUrl="https://x.example/"/>', 'xmlUrl =x', '<!--', '東京 $& $1', null);
    const topic = fc.constantFrom('tides', 'ui / ux', 'all', "l'été & co", null);
    const property = fc.property(title, topic, (title, topic) => {
      const edited = editedList(text, 'list.opml', {
        revise: () => undefined,
        additions: [source(B, { title, topic })],
      });
      expect(listedIn(edited, '')).toEqual([{ url: B, title: title ?? 'b.example', topic, line: expect.any(Number) }]);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

describe('the YAML file', () => {
  test('keeps its comments and its other entries', async () => {
    const typed = `# Mine\nlanguage:   de\nfeeds:\n  - ${A} world # good\n  - url: ${B} # slow\n`;
    const { add, remove, read } = bot({ 'skydesk.yaml': typed });
    await add(C, { topic: 'local news', onBeat: true });
    expect(read('skydesk.yaml')).toBe(`${typed}  - url: ${C}\n    topic: local news\n    onBeat: true\n`);
    await remove(C);
    expect(read('skydesk.yaml')).toBe(typed);
  });

  test('keeps the heading above a removed feed, and the comment beside a changed one', async () => {
    const { add, remove, read } = bot({ 'skydesk.yaml': `feeds:\n  - ${A}\n  # Local\n  - ${B}\n  - ${C} # slow\n` });
    await remove(B);
    await add(C, { topic: 'tides' });
    expect(read('skydesk.yaml')).toBe(`feeds:\n  - ${A}\n  # Local\n  - ${C} tides # slow\n`);
  });

  test('turns feeds on one line into a list', async () => {
    const { add, urls } = bot({ 'skydesk.yaml': `feeds: ${A},${B} world\n` });
    await add(C);
    expect(await urls()).toEqual([A, B, C]);
  });

  test('takes a feed that would get the labels of a list', async () => {
    const list = join(temporaryFolder({ list: A }), 'list');
    const { add } = bot({ 'skydesk.yaml': `feeds:\n  - ${list} on-beat\n` });
    expect((await add(B)).source).not.toHaveProperty('onBeat');
    expect(readFileSync(list, 'utf8')).toBe(A);
  });
});

describe('with no list of its own', () => {
  test('the first change starts from a copy of the shipped feeds', async () => {
    const shipped = await loadSources([]);
    const { add, remove, settings } = bot({});
    expect(await remove(shipped[0].url)).toMatchObject({ hasCopiedShipped: true });
    expect(await add(A)).toMatchObject({ hasCopiedShipped: false });
    expect(await openOwnList(settings)).toMatchObject({ isShipped: false, sources: [...shipped.slice(1), source(A)] });
    expect(await loadSources([])).toEqual(shipped);
  });

  test('or from nothing', async () => {
    const { add, read } = bot({});
    await add(A, { withoutShipped: true });
    expect(read('skydesk.yaml')).toBe(`feeds:\n  - ${A}\n`);
  });

  test('the shipped file is not edited even when the setting names it', async () => {
    expect((await openOwnList(bot({}, SHIPPED_LIST).settings)).sources[0].fixed).toContain('is never edited');
  });
});

describe('refusals', () => {
  test('feeds that the environment names cannot be changed', async () => {
    const { add, remove, folder } = bot({}, `${A},${B}`);
    await expect(add(C)).rejects.toThrow('SKYDESK_FEEDS is set in the environment');
    await expect(remove(A)).rejects.toThrow('SKYDESK_FEEDS is set in the environment');
    expect(existsSync(join(folder, 'skydesk.yaml'))).toBe(false);
  });

  test('a read-only list stops the whole change', async () => {
    const { remove, urls, folder } = bot({ one: `${A}\n${B}`, two: C }, '%/one,%/two');
    chmodSync(join(folder, 'two'), 0o444);
    await expect(remove(A, C)).rejects.toThrow('read-only');
    expect(await urls()).toEqual([A, B, C]);
  });

  test.each([
    ['a list', { list: `${A}\n${A} again` }, '%/list'],
    ['the YAML file', { 'skydesk.yaml': `feeds: [${A}]` }, undefined],
  ])('the last feed stays in %s', async (_where, files, feeds) => {
    const { remove, urls } = bot(files, feeds);
    await expect(remove(A)).rejects.toThrow('no feeds');
    expect(await urls()).toEqual([A]);
  });

  test('but one of several lists may be emptied', async () => {
    const { remove, urls } = bot({ one: A, two: B }, '%/one,%/two');
    await remove(A);
    expect(await urls()).toEqual([B]);
  });

  test('a name must fit exactly one source', async () => {
    const { remove, urls, settings } = bot({ list: `${A}?u=marzipan\n${A}?u=liquorice\n${B}` }, '%/list');
    await expect(remove(B, 'c.example')).rejects.toThrow('c.example is not in the list');
    await expect(remove('a.example')).rejects.toThrow(/fits 2 sources.*u=\[redacted]/s);
    await remove((await openOwnList(settings)).sources[1].id);
    expect(await urls()).toEqual([`${A}?u=marzipan`, B]);
  });
});

test('the mark is set and taken away by id, unless the setting gives it to the whole list', async () => {
  const { settings, read } = bot({ one: `${A} world\n`, two: B }, '%/one,%/two on-beat');
  const [own, inherited] = (await openOwnList(settings)).sources;
  await markOnBeat(settings, own.id, true);
  expect(read('one')).toBe(`${A} world on-beat\n`);
  await markOnBeat(settings, own.id, false);
  expect(read('one')).toBe(`${A} world\n`);
  await expect(markOnBeat(settings, inherited.id, false)).rejects.toThrow('the feeds setting marks all of');
});

test('an import adds each feed once, by whatever address it is known', async () => {
  const { settings, read } = bot({ list: `${A} world\nhttps://b.example/\n` }, '%/list');
  const addresses = new Map([['https://b.example/', { url: B, cause: 'page' }]]);
  const imported = [source('http://www.a.example/rss/'), source(B), source(C, { topic: 'c # "net"' }), source(`${C}/`)];
  expect((await addSources(settings, imported, { addresses })).listed).toHaveLength(2);
  expect(read('list')).toBe(`${A} world\nhttps://b.example/\n${C} c net\n`);
});
