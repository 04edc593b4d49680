import { expect, test } from 'vitest';
import { readPage } from '../../../src/article/page.ts';
import { linkedData, newsPage, paragraphs, STORY } from '../../support/news-page.ts';

const under = (html: string) => newsPage({ body: html + paragraphs(STORY) });
const above = (html: string, page = newsPage()) => ({ ...page, html: page.html.replace('<h1>', `${html}<h1>`) });

test.each([
  ['its type', newsPage({ head: linkedData({ '@type': 'AdvertiserContentArticle' }) }), /schema.org type/],
  ['its section', newsPage({ head: '<meta property="article:section" content="Partner Content">' }), /Partner Content/],
  ['its address', { ...newsPage(), url: 'https://courier.example/paid-post/sea-wall' }, /paid-post/],
  ['a label above the headline', above('<span>Contenu sponsorisé</span>'), /Contenu sponsorisé/],
  ['a sponsor in the byline', under('<p>Paid for by Averly Marine</p>'), /Averly Marine/],
  ['the bare word as a kicker', above('<span>Anzeige</span>'), /Anzeige/],
  [
    'a closing disclosure',
    newsPage({ body: paragraphs([...STORY, 'This article is sponsored by Averly Marine.']) }),
    /sponsored by/,
  ],
  [
    'the small print of a prize draw',
    newsPage({ body: paragraphs([...STORY, 'Entries close on Friday, and the winner will be notified by post.']) }),
    /prize draw.*entries close/,
  ],
  ['a tag', under('<p>All opinions are my own, as they always are on this blog. #AverlyBoots #ad</p>'), /#ad/],
  [
    'a sentence',
    under('<p>Disclosure: This post was sponsored by Averly Marine, who also lent the boat for the day.</p>'),
    /sponsored by/,
  ],
  [
    'a paid wire',
    under('<p>ELLERY, May 4 /PRNewswire/ -- Averly Marine has built a new kind of sea wall.</p>'),
    /press release/,
  ],
  [
    "a company's closing section",
    newsPage({
      body: paragraphs([
        ...STORY,
        'Averly built the wall in under a year, and on budget.',
        'Averly will look after it for the next twenty years.',
        'About Averly Marine',
        'The firm builds sea walls on five coasts. For more information, write to the head office.',
      ]),
    }),
    /press release.*About Averly/,
  ],
])('paid content is known by %s', async (_, page, signal) => {
  expect((await readPage(page)).paidSignal).toMatch(signal);
});

test.each([
  ['a labelled slot above the headline', above('<div class="ad-slot"><p>Sponsored</p></div>')],
  ['an unnamed slot above the headline', above('<div><p>Advertisement</p><div></div></div>')],
  ['a slot under the headline', under('<p>Advertisement</p>')],
  ['a box of sponsored links after the story', newsPage({ body: `${paragraphs(STORY)}<h3>Sponsored content</h3>` })],
  ['a menu entry', above('<ul><li><a href="/sponsored">Sponsored</a></li></ul>')],
  [
    'a sentence about a sponsor',
    under('<p>Sponsored by three councillors, the motion to rebuild the wall was first put down in May.</p>'),
  ],
  ['a report on the tag', under('<p>The watchdog said that posts must carry #ad when a brand has paid for them.</p>')],
  [
    'a release that is cited',
    under('<p>Averly, which is headquartered in Ellery, said so in a release on Business Wire.</p>'),
  ],
  [
    'a note on affiliate links',
    under('<p>This article contains affiliate links, from which the Courier may earn money.</p>'),
  ],
])('%s does not make an article paid', async (_, page) => {
  expect((await readPage(page)).paidSignal).toBeNull();
});
