import { createWriter } from './prose.ts';

/**
 * An article's page and its true text. At size 1 it is about 225 KB and 1,500 elements around 600 words, as a
 * publisher's is: inline scripts, styles and icons, menus, captions and teasers. Every part grows with `size`.
 */
export function articlePage({ seed, subject, title, summary, publisher }, size = 1) {
  const writer = createWriter(seed);
  const { between, word, several } = writer;
  const many = (count, make) => several(count * size, make).join('\n');
  const icon = () =>
    `<svg viewBox="0 0 24 24"><path d="M${several(40, () => between(0, 2400) / 100).join(' ')}z"/></svg>`;
  const link = () => `<li class="menu__item"><a class="menu__link" href="/${word()}"><span>${word()}</span></a></li>`;
  const rule = () =>
    `.${word()}-${between(1, 99)} > .${word()}{display:flex;margin:0 ${between(1, 40)}px;color:#${between(100, 999)}}`;
  const code = (n) => `function m${n}(e,t){return e&&e["${word()}"]?t(e,${between(1, 9999)}):"${word()}"}`;

  function teaser() {
    const other = writer.subject();
    return `<div class="card"><a href="/${word()}"><img src="/picture.jpg" alt="" loading="lazy">
      <h3 class="card__title">${writer.headline(other)}</h3></a><time>${between(1, 23)} hours ago</time></div>`;
  }

  function block(text, n) {
    const linked = text.replace(subject.names[0], '<a href="/topic">$&</a>');
    const figure = `<figure><img src="/picture.jpg" alt=""><figcaption>${writer.paragraph(subject, 1)}</figcaption></figure>`;
    const advert = '<div class="ad-slot"><span>Advertisement</span></div>';
    return `<p>${linked}</p>\n${n % 8 === 2 ? figure : ''}${n % 5 === 4 ? advert : ''}`;
  }

  const paragraphs = [summary, ...several(between(8, 18) * size, () => writer.paragraph(subject))];
  const state = several(120 * size, () => ({ id: between(1, 1e9), text: writer.paragraph(writer.subject()) }));
  const html = `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title} | ${publisher}</title>
    <meta property="og:title" content="${title}"><meta property="og:site_name" content="${publisher}">
    <meta property="og:description" content="${summary}"><meta property="og:image" content="/picture.jpg">
    <script type="application/ld+json">${JSON.stringify({ '@type': 'NewsArticle', headline: title })}</script>
    <style>${many(600, rule)}</style><script>${many(1500, code)}</script></head><body>
    <header><nav>${many(12, () => `<div class="menu">${icon()}<ul>${several(18, link).join('')}</ul></div>`)}</nav></header>
    <main><article><h1>${title}</h1><div class="byline">By ${writer.name()} ${writer.name()}</div>
    <div class="share-tools">${several(6, icon).join('')}</div>
    <div class="article-body">${paragraphs.map(block).join('\n')}</div></article>
    <aside><h2>Most read</h2>${many(10, teaser)}</aside><section class="more">${many(40, teaser)}</section></main>
    <footer><ul>${many(100, link)}</ul>${many(20, icon)}</footer>
    <script type="application/json">${JSON.stringify(state)}</script></body></html>`;
  return { html, text: paragraphs.join('\n\n') };
}
