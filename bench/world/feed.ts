import { escapeUTF8 as escaped } from 'entities';

/** An outlet's RSS: HTML in each description, a picture, an author, categories and tracking parameters. */
export function outletFeed({ name, url }, reports) {
  const items = reports.map(
    ({ title, summary, subject, link, at }) => `<item><title>${escaped(title)}</title>
      <link>${link}?utm_source=rss&amp;utm_medium=feed</link><guid isPermaLink="true">${link}</guid>
      <description>${escaped(`<p>${summary.replace(subject.names[0], '<strong>$&</strong>')}</p><p><a href="${link}">Continue reading&hellip;</a></p>`)}</description>
      <pubDate>${new Date(at).toUTCString()}</pubDate><dc:creator>${subject.names[2]}</dc:creator>
      <category>${subject.words[0]}</category><category>${subject.words[1]}</category>
      <media:content medium="image" width="1200" url="${url}/picture.jpg"/></item>`,
  );
  return channel(name, url, items);
}

/** As Google News writes it: opaque links, and in place of a summary the story's reports, the item itself first. */
export function googleFeed(google, clusters) {
  const items = clusters.map((reports) => {
    const [{ title, publisher, link, at }] = reports;
    const listed = reports.map(
      (report) =>
        `<li><a href="${google.linkTo(report.link)}">${report.title}</a>&nbsp;&nbsp;<font>${report.publisher}</font></li>`,
    );
    return `<item><title>${escaped(`${title} - ${publisher}`)}</title><link>${google.linkTo(link)}</link>
      <pubDate>${new Date(at).toUTCString()}</pubDate><description>${escaped(`<ol>${listed.join('')}</ol>`)}</description>
      <source url="${new URL(link).origin}">${publisher}</source></item>`;
  });
  return channel('Top stories - Google News', google.url, items);
}

function channel(title, link, items) {
  return `<?xml version="1.0" encoding="UTF-8"?>
    <rss version="2.0" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:media="http://search.yahoo.com/mrss/">
    <channel><title>${title}</title><link>${link}</link>${items.join('\n')}</channel></rss>`;
}
