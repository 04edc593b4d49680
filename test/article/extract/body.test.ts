import { describe, expect, test } from 'vitest';
import { readPage } from '../../../src/article/page.ts';
import { HEADLINE, newsPage, paragraphs, STORY } from '../../support/news-page.ts';

const [opening, closing] = [paragraphs(STORY.slice(0, 2)), paragraphs(STORY.slice(2))];
const ASIDE = 'Waves break over the old wall at Gannet Point, during the storm of January last year.';

async function bodyOf(body: string, after = '') {
  return (await readPage(newsPage({ body, after }))).text.split('\n\n');
}

describe('the text of an article', () => {
  test.each([
    ['a caption', `<figure><img src="a.jpg"><figcaption>${ASIDE}</figcaption></figure>`],
    ['a caption known by its class', `<p class="wp-caption-text">${ASIDE}</p>`],
    ['a caption known by its wording', '<p>Waves break over the wall in this handout picture from the council.</p>'],
    ['a caption that repeats its picture’s text', `<div><img src="a.jpg" alt="${ASIDE}"><p>${ASIDE}</p></div>`],
    [
      'deleted text',
      `<p><del>${ASIDE}</del><s>${ASIDE}</s><span style="text-decoration: line-through">${ASIDE}</span></p>`,
    ],
    ['words for screen readers', `<p><span class="visually-hidden">${ASIDE}</span></p>`],
    ['a second copy of the story', `<p>${[...STORY, ...STORY, ...STORY].join(' ')}</p>`],
    ['a related-story box', `<div class="inlineRelatedStories"><p>${ASIDE}</p></div>`],
    ['a pointer to another story', '<p><a href="/ferry">Ferry fares to rise in May, operator says.</a></p>'],
    ['a pointer in words', '<p>READ MORE: Ferry fares are to rise in May.</p>'],
    ['a newsletter pitch', '<p>Sign up for the Courier’s morning newsletter.</p>'],
    ['hidden text', `<p style="DISPLAY: none">${ASIDE}</p><p hidden>${ASIDE}</p><p class="hidden">${ASIDE}</p>`],
    ['scripts, styles and drawings', '<script>a < b</script><style>p {}</style><svg><text>Share</text></svg>'],
  ])('leaves out %s', async (_, clutter) => {
    expect(await bodyOf(opening + clutter + closing)).toEqual(STORY);
  });

  test.each([
    ['a byline and a date', `<p>By Ida Brandt</p><p>3 March 2026</p>${opening}${closing}`],
    ['a closing note in italics', `${opening}${closing}<p><em>Ida Brandt covers the coast for the Courier.</em></p>`],
    ['the boilerplate of a press release', `${opening}${closing}<h3>About Averly Marine</h3><p>${ASIDE}</p>`],
  ])('starts and ends without %s', async (_, body) => {
    expect(await bodyOf(body)).toEqual(STORY);
  });

  test('leaves out comments that outweigh the story', async () => {
    const comments = `<div id="comments" class="content">${paragraphs(Array(30).fill(ASIDE))}</div>`;
    expect(await bodyOf(opening + closing, comments)).toEqual(STORY);
  });

  test.each([
    ['in a wrapper named like clutter', `<div class="sidebar-layout share">${opening}${closing}</div>`],
    [
      'in many wrappers named like clutter',
      STORY.map((text) => `<div class="sidebar-row"><div class="share-col"><p>${text}</p></div></div>`).join(''),
    ],
    [
      'in wrappers with a misleading name each',
      ['promo-a', 'share-b', 'meta-c', 'nav-d']
        .map((name, n) => `<div class="${name}"><p>${STORY[n]}</p></div>`)
        .join(''),
    ],
    ['in a wrapper named after comments', `<div class="story-and-comments">${opening}${closing}</div>`],
    ['that is open to comments', `<div class="post comments-open">${opening}${closing}</div>`],
    ['in a form around the whole page', `<form>${opening}${closing}</form>`],
    ['in blocks with no space between them', STORY.map((text) => `<div>${text}</div>`).join('')],
    ['between line breaks', `<div>${STORY.join('<br><br>')}</div>`],
    ['in paragraphs that are never closed', STORY.map((text) => `<p>${text}`).join('')],
    ['after a link that is never closed', `<div><a href="/">Home <a href="/news">News</a>${opening}${closing}</div>`],
    ['after a heading that is never closed', `<div><h2>Coast <h3>News</h3>${opening}${closing}</div>`],
    ['in paragraphs whose bold type is never closed', STORY.map((text) => `<p><b>${text}`).join('')],
    ['under 200 wrappers', `${'<div>'.repeat(200)}${opening}${closing}${'</div>'.repeat(200)}`],
    ['wholly in italics', paragraphs(STORY.map((text) => `<i>${text}</i>`))],
    [
      'cut into parts by its template',
      [paragraphs(STORY.slice(0, 3)), paragraphs(STORY.slice(3))]
        .map((part) => `<section><div><div class="part">${part}</div></div><h5><a href="/">Next</a></h5></section>`)
        .join(''),
    ],
  ])('reads a story %s', async (_, body) => {
    expect(await bodyOf(body)).toEqual(STORY);
  });

  test.each([
    [
      'a summary that ends in a credit',
      '<p>Work starts in May. (Image credit: Ida Brandt/Getty Images)</p>',
      ['Work starts in May. (Image credit: Ida Brandt/Getty Images)'],
    ],
    ['a subheading', '<h2>What happens next</h2>', ['What happens next']],
    ['a quoted post', `<div class="social-embed"><blockquote><p>${ASIDE}</p></blockquote></div>`, [ASIDE]],
    [
      'a name with a clutter class',
      '<p>It was <span class="author">Ida Brandt</span> who asked.</p>',
      ['It was Ida Brandt who asked.'],
    ],
    [
      'a sentence without its hover card',
      '<p>Ask Oske<span><a>One</a><a>Two</a><a>Three</a></span> today.</p>',
      ['Ask Oske today.'],
    ],
    [
      'a sentence without its words for screen readers',
      '<p>The council has put <a href="/plan">the plan<span class="screen-reader-text"> (new tab)</span></a> online.</p>',
      ['The council has put the plan online.'],
    ],
    [
      'table cells apart',
      '<table><tr><th>For</th><th>Against</th></tr><tr><td>9</td><td>4</td></tr></table>',
      ['For Against', '9 4'],
    ],
    [
      'markup that is text',
      '<p>The sign read &lt;b&gt;R&amp;D&lt;/b&gt; in red.</p>',
      ['The sign read <b>R&D</b> in red.'],
    ],
    [
      'character references that are text',
      '<p>It&apos;s written &amp;#60; or &amp;#x110000; in "code".</p>',
      [`It's written &#60; or &#x110000; in "code".`],
    ],
    [
      'words without invisible characters',
      '<p>A har&shy;bour\u0007 \u202Ewall&nbsp;\n fell.</p>',
      ['A harbour wall fell.'],
    ],
  ])('keeps %s', async (_, html, kept) => {
    expect(await bodyOf(opening + html + closing)).toEqual([...STORY.slice(0, 2), ...kept, ...STORY.slice(2)]);
  });

  test('keeps a closing list of short lines', async () => {
    const dates = [1, 2, 3, 4, 5, 6].map((day) => `June ${day}: the quay is closed`);
    expect(await bodyOf(`${opening}${closing}<p>${dates.join('<br>')}</p>`)).toEqual([...STORY, ...dates]);
  });

  test('keeps every entry of a very long live report, in order', async () => {
    const entries = Array.from({ length: 650 }, (_, entry) => `Update ${entry}: the tide is still rising, crews say.`);
    expect(await bodyOf(paragraphs(entries))).toEqual(entries);
  });
});

describe('a brief beside a longer text', () => {
  const brief = STORY.slice(0, 2);
  const main = `<main><h1>${HEADLINE}</h1>${paragraphs(brief)}</main>`;
  const more = paragraphs(
    [1, 2, 3, 4, 5, 6].map(
      (n) => `Purpose ${n} lets us count visits, remember settings, choose offers, and measure how well they work.`,
    ),
  );
  const policy = `<p>We use cookies to make this site work, and to learn how people find their way around it.</p>${more}`;
  const teasers = [1, 2, 3, 4, 5, 6, 7].map(
    (n) => `<div class="related"><h3><a href="/${n}">Ferry ${n}</a></h3><p>${ASIDE}</p></div>`,
  );

  test.each([
    ['any notice above it', `<div>${more}</div>${main}`],
    ['a notice with a name and a button', `${main}<div id="cookie-bar">${more}<button>OK</button></div>`],
    ['a notice with its wording and a button', `${main}<div>${policy}<button>OK</button></div>`],
    ['a dialog with a notice’s wording', `${main}<div role="dialog">${policy}</div>`],
    ['a run of teasers', main.replace('</main>', `${teasers.join('')}</main>`)],
    [
      'a hidden copy for search engines',
      main.replace('</main>', `<div hidden><div itemprop="articleBody">${ASIDE}</div></div></main>`),
    ],
    [
      'many side columns, though its own box is named like clutter',
      main.replace('<main>', '<main class="author-brandt">') + `<aside>${more}</aside>`.repeat(4),
    ],
    ['a run of captions', main.replace('</main>', `${`<p class="caption">${ASIDE}</p>`.repeat(8)}</main>`)],
  ])('is read without %s', async (_, body) => {
    const { text } = await readPage({
      url: 'https://courier.example/wall',
      html: `<title>${HEADLINE}</title><body>${body}</body>`,
    });
    expect(text.split('\n\n')).toEqual(brief);
  });
});
