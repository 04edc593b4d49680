import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { parseFeed } from '../../src/collect/feed.ts';
import { MAX_FEED_BYTES } from '../../src/collect/feed-document.ts';

const LINK = 'https://courier.example/bridge';
const parse = (text) => parseFeed(Buffer.from(text), { url: 'https://courier.example/feeds/all' });
const rss = (...items) =>
  `<rss version="2.0"><channel><title>World news | The Courier</title><image><title>Logo</title></image>
  ${items.map((item) => `<item>${item}</item>`).join('')}</channel></rss>`;
const atom = (entry) => `<feed xml:base="/news/"><title>The Courier</title><entry>${entry}</entry></feed>`;

describe('formats', () => {
  const fields = `<title>Bridge opens</title><link>${LINK}</link><description>It took years.</description>`;
  const date = '2026-03-03T14:05:00Z';
  test.each([
    ['RSS 2.0', rss(`${fields}<pubDate>Tue, 03 Mar 2026 14:05:00 GMT</pubDate>`)],
    [
      'RSS 0.91 after a server warning',
      `<b>Warning</b>: x ${rss(`${fields}<pubdate>${date}</pubdate>`).replace('2.0', '0.91')}`,
    ],
    [
      'RSS 1.0',
      `<rdf:RDF><channel><title>The Courier</title></channel><item>${fields}<dc:date>${date}</dc:date></item></rdf:RDF>`,
    ],
    [
      'Atom',
      atom(`<source><title>Other</title></source><title>Bridge opens</title><link rel="edit" href="/e"/><link href="../bridge"/>
      <published>soon</published><updated>${date}</updated><content type="xhtml"><div>It <b>took</b> years.</div></content>`),
    ],
    [
      'JSON Feed',
      JSON.stringify({
        title: 'The Courier',
        items: [
          null,
          { id: 7, url: '/bridge', title: 'Bridge opens', content_text: 'It took years.', date_published: date },
        ],
      }),
    ],
  ])('reads %s', async (_name, text) => {
    expect(await parse(text)).toMatchObject([
      {
        title: 'Bridge opens',
        url: LINK,
        summary: 'It took years.',
        publisher: 'The Courier',
        publishedAt: Date.parse(date),
      },
    ]);
  });

  test('reads Google News, with its publisher and related coverage', async () => {
    const report = (id, title, name) =>
      `<li><a href="https://news.google.com/rss/articles/${id}">${title}</a>&nbsp;&nbsp;<font color="#6f6f6f">${name}</font></li>`;
    const list = `<ol>${report('A', 'Bridge opens', 'Post - Daily')}${report('B', 'Town&#39;s bridge', 'Herald')}</ol>`;
    const [item] = await parse(
      rss(`<title>Bridge opens - Post - Daily</title><link>https://news.google.com/rss/articles/A</link>
      <description>${list.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</description><source url="https://post.example">Post - Daily</source>`),
    );
    expect(item).toMatchObject({
      title: 'Bridge opens',
      summary: '',
      publisher: 'Post - Daily',
      publisherUrl: 'https://post.example/',
      related: [{ title: "Town's bridge", url: 'https://news.google.com/rss/articles/B', publisher: 'Herald' }],
    });
  });

  test('reads windows-1250 under a header that says otherwise', async () => {
    const bytes = iconv.encode(
      `<?xml version="1.0" encoding="windows-1250"?>${rss('<title>Přes řeku</title>')}`,
      'cp1250',
    );
    expect(await parseFeed(bytes, { contentType: 'text/xml; charset=utf-8' })).toMatchObject([{ title: 'Přes řeku' }]);
  });
});

describe('items', () => {
  const image = 'https://courier.example/a.jpg';
  test.each([
    ['entities in a title', '<title>It&#8217;s R&amp;amp;D&nbsp;day</title>', { title: 'It’s R&D day' }],
    ['a title about markup', '<title>The &lt;b&gt; element</title>', { title: 'The <b> element' }],
    ['markup in a title', '<title>Review of <i>Tides</i></title>', { title: 'Review of Tides' }],
    [
      'bare & and <',
      `<title>AT&T: a < b, <5%</title><link>${LINK}?a=1&copy=2</link>`,
      { title: 'AT&T: a < b, <5%', url: `${LINK}?a=1&copy=2` },
    ],
    ['an unclosed title', `<title>Bridge<link>${LINK}</link>`, { title: 'Bridge', url: LINK }],
    [
      'raw HTML in a body',
      `<description><p>One<br>two<p>three</description><link>${LINK}</link>`,
      { summary: 'One two three', url: LINK },
    ],
    ['HTML escaped twice', '<description>&amp;lt;p&amp;gt;One&amp;lt;/p&amp;gt;</description>', { summary: 'One' }],
    ['no title or date', '<link>/bridge</link>', { title: '', url: LINK, publishedAt: null }],
    ['a link that is not http', '<link>javascript:alert(1)</link>', { url: '' }],
    ['a permalink GUID', `<guid>${LINK}</guid>`, { url: LINK }],
    ['a GUID that is no permalink', `<guid isPermaLink="false">${LINK}</guid>`, { url: '' }],
    [
      "Feedburner's original link",
      `<link>https://a.example/~r/1</link><feedburner:origLink>${LINK}?utm_source=x</feedburner:origLink>`,
      { url: LINK },
    ],
    [
      'Bing',
      `<link>http://www.bing.com/news/apiclick.aspx?tid=1&amp;url=${encodeURIComponent(LINK)}</link><News:Source>Herald</News:Source>`,
      { url: LINK, publisher: 'Herald' },
    ],
    [
      'the widest picture',
      '<media:group><media:thumbnail url="/s.jpg" width="90"/><media:content url="/a.jpg" width="900"/></media:group>',
      { image },
    ],
    ['an audio enclosure', '<enclosure url="/a.mp3" type="audio/mpeg"/>', { image: null }],
    [
      'a picture after a counter',
      '<description><![CDATA[<img src="/c.gif" width="1"><img src="/a.jpg">]]></description>',
      { image },
    ],
  ])('copes with %s', async (_name, item, expected) => expect(await parse(rss(item))).toMatchObject([expected]));

  test('clips a long summary', async () => {
    const [{ summary }] = await parse(rss(`<description>${'word '.repeat(9000)}</description>`));
    expect(summary).toMatch(/^[a-z ]{480,499}…$/);
  });

  test('keeps the whole items of a feed that is cut short', async () => {
    const text = rss(`<link>${LINK}</link>`, `<link>${LINK}-two</link>`);
    expect(await parse(text.slice(0, text.indexOf('-two')))).toMatchObject([{ url: LINK }]);
  });

  test('expands plain entities and never reads an external one', async () => {
    const doctype = '<!DOCTYPE rss [<!ENTITY town "Marlow"><!ENTITY file SYSTEM "notes.txt">]>';
    expect(await parse(doctype + rss('<title>&town; &file;</title>'))).toMatchObject([{ title: 'Marlow &file;' }]);
  });
});

test.each(
  [
    ['nothing', ' ', 'empty'],
    [
      'a page',
      '<!DOCTYPE html><link rel=alternate type="application/rss+xml" href="/rss">',
      /HTML page.*courier.example\/rss/,
    ],
    ['OPML', '<opml version="2.0"></opml>', 'OPML list'],
    ['prose', 'Service unavailable', 'not an RSS, Atom or JSON feed'],
    ['other JSON', '{"error":1}', 'not a JSON Feed'],
    ['broken JSON', '{"items":[', 'not valid JSON'],
    ['too many bytes', ' '.repeat(MAX_FEED_BYTES + 1), '20,000,000 bytes'],
    ['too many items', rss(...Array(10_001).fill('<title>a</title>')), '10,000 items'],
    ['too many elements', rss('<a/>'.repeat(500_001)), '500,000 elements'],
    ['deep nesting', rss('<x>'.repeat(300)), '256 levels'],
    ['nested entities', `<!DOCTYPE rss [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>${rss('&b;')}`, 'other entities'],
    [
      'a long expansion',
      `<!DOCTYPE rss [<!ENTITY a "${'x'.repeat(2000)}">]>${rss('&a;'.repeat(501))}`,
      'entity expansion',
    ],
  ].map(([name, text, reason]) => ({ name, text, reason })),
)('refuses $name with the reason', ({ text, reason }) => expect(parse(text)).rejects.toThrow(reason));

test.each(['a ]]> b', 'a ]]]>]]> b', 'a [b]', 'a [[b]]'])('keeps the brackets in "%s"', async (title) => {
  const [item] = await parse(rss(`<title>${title.replaceAll('>', '&gt;')}</title><link>${LINK}</link>`));
  expect([item.title, item.url]).toEqual([title, LINK]);
});
