import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readOutlines } from '../../src/collect/opml.ts';
import { readSourceList } from '../../src/collect/source-list.ts';
import { loadSources } from '../../src/collect/sources.ts';
import { feedEntries } from '../../src/config/feed-entries.ts';
import { temporaryFolder } from '../support/folder.ts';

const saved = (content) => join(temporaryFolder({ list: content }), 'list');

test('reads ill-formed OPML, with folders and categories as topics', async () => {
  const opml = `<opml><body><outline text="Science">
    <outline text="The "Lab" & more" description="<p>It's <a href="x">here</a><br/></p>" xmlUrl="https://a.example/?a=1&amp;b=2"/>
    <!-- <outline xmlUrl="https://off.example/"/> -->
    </outline><OUTLINE XMLURL='feed://b.example/rss' category="/Business/Markets"></OUTLINE>
    <outline xmlUrl="https://c.example/"/><outline xmlUrl="https://c.example/"/>`;
  expect(await readSourceList(saved(opml))).toEqual([
    { url: 'https://a.example/?a=1&b=2', title: 'The "Lab" & more', topic: 'science' },
    { url: 'http://b.example/rss', title: null, topic: 'business' },
    { url: 'https://c.example/', title: null, topic: null },
  ]);
});

test('finds every outline whatever its unescaped description holds', () => {
  const description = fc
    .array(fc.constantFrom('"', "'", '&', '<p>', '/>', '>', '\n', ' ', 'é', 'a="b"'))
    .map((parts) => parts.join(''));
  const property = fc.property(fc.array(description), (descriptions) => {
    const outlines = descriptions.map(
      (text, n) => `<outline text="F${n}" description="${text}" xmlUrl="https://a.example/${n}" />`,
    );
    expect(readOutlines(`<opml><outline text="World">${outlines.join('\n')}</outline></opml>`)).toMatchObject(
      descriptions.map((_, n) => ({ address: `https://a.example/${n}`, title: `F${n}`, topic: 'World' })),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('reads a text list as people type it', async () => {
  const list =
    '# mine\r\nhttps://a.example/rss\r\n\r\n"https://b.example/rss"\tLocal News # good\r\nHTTPS://A.example/rss, world';
  expect(await readSourceList(saved(list))).toEqual([
    { url: 'https://a.example/rss', title: null, topic: 'world' },
    { url: 'https://b.example/rss', title: null, topic: 'local news' },
  ]);
});

test.each([
  ['a mistyped address', 'https://a.example/\nhtps://b.example/', ', line 2: "htps://b.example/"'],
  ['an outline that is not http', '<opml>\n\n<outline xmlUrl="ftp://a.example/"/>', ', line 3: "ftp://a.example/"'],
  ['no feeds', '# none', ' lists no feeds'],
  ['a feed', '<rss></rss>', ' is markup, but not an OPML list'],
])('names the file that holds %s', async (_name, content, problem) => {
  const path = saved(content);
  await expect(readSourceList(path)).rejects.toThrow(path + problem);
});

test("joins addresses and lists, a list's own topics first", async () => {
  const location = saved('https://a.example/\nhttps://b.example/ health');
  const sources = await loadSources([{ location: 'https://a.example/' }, { location, topic: 'World' }]);
  expect(sources.map(({ topic }) => topic)).toEqual(['world', 'health']);
});

test('ships feeds with topics for when none is configured', async () => {
  const topics = new Set((await loadSources([])).map(({ topic }) => topic));
  expect([...topics]).toEqual(['world', 'business', 'technology', 'science', 'health', 'environment']);
});

test.each([
  ['a text list', () => saved('https://a.example/ Local News On-Beat # ours\nhttps://b.example/ # on-beat')],
  [
    'OPML',
    () =>
      saved(`<opml><outline text="Local News" onBeat="true"><outline xmlUrl="https://a.example/"/></outline>
        <outline xmlUrl="https://b.example/"/></opml>`),
  ],
  ['YAML', () => [{ url: 'https://a.example/', topic: 'Local News', 'on-beat': 'yes' }, 'https://b.example/']],
  ['a variable', () => `https://a.example/ on-beat,${saved('https://a.example/ local news\nhttps://b.example/')}`],
])('a feed is marked as wholly on the beat in %s', async (_name, setting) => {
  expect(await loadSources(feedEntries.parse(setting()))).toEqual([
    { url: 'https://a.example/', title: null, topic: 'local news', onBeat: true },
    { url: 'https://b.example/', title: null, topic: null },
  ]);
});

test.each([
  ['courier.example', ['https://courier.example/']],
  ['kurier-küste.de', ['https://xn--kurier-kste-0hb.de/']],
  ['a.example?feed=rss2 world', ['https://a.example/?feed=rss2']],
  ['//a.example:8443/rss', ['https://a.example:8443/rss']],
  ['me:pw@a.example/rss', ['https://me:pw@a.example/rss']],
  ['localhost:1200/rss,127.0.0.1:8080/rss', ['http://localhost:1200/rss', 'http://127.0.0.1:8080/rss']],
  ['a.example/rss world,b.example,c.example', ['https://a.example/rss', 'https://b.example/', 'https://c.example/']],
  ['https://a.example/rss,b.example/rss', ['https://a.example/rss', 'https://b.example/rss']],
  ['https://a.example/0,12,news.xml', ['https://a.example/0,12,news.xml']],
  ['a.example/?sites=b.example,c.example/x', ['https://a.example/?sites=b.example,c.example/x']],
])('the setting %s is read as addresses', async (setting, urls) => {
  expect((await loadSources(feedEntries.parse(setting))).map(({ url }) => url)).toEqual(urls);
});

test.each(['missing.txt', 'missing.md', 'lists/missing.opml', 'my.feeds list.txt'])(
  '%s is a missing file',
  async (path) => {
    await expect(loadSources(feedEntries.parse(path))).rejects.toThrow(`Cannot read ${path}: there is no such file`);
  },
);

test('a mistyped address is quoted without its secret', async () => {
  const location = 'htps://a.example/rss?u=marzipan';
  await expect(loadSources([{ location }])).rejects.toThrow('"htps://a.example/rss?u=[redacted]"');
  await expect(readSourceList(saved(location))).rejects.toThrow('"htps://a.example/rss?u=[redacted]"');
});
