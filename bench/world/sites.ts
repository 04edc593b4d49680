import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { shuffled } from '../../src/runtime/random.ts';
import { startGoogleNews } from '../../test/support/google-news.ts';
import { noise } from '../../test/support/images.ts';
import { listen } from '../../test/support/listen.ts';
import { googleFeed, outletFeed } from './feed.ts';
import { articlePage } from './page.ts';
import { createWriter } from './prose.ts';
import { reportOn, sharedSubjects } from './reports.ts';

export const FEED_ITEMS = 50;
const LATENCY_MS = 200;
const FEEDS_PER_OUTLET = 5;
const MOST_REPORTS_OF_A_STORY = 12;
const LEAD_STORY_REPORTS = 16;
const CLUSTER_REPORTS = 4;

/**
 * So many `feeds`, five to a loopback address, with a page for every item. The first is a Google News feed, and
 * it alone lists the `lead` story: the newest and most widely reported.
 */
export async function startSites({ feeds: feedCount, latencyMs = LATENCY_MS }) {
  const writer = createWriter(feedCount);
  const files = new Map();
  const reports = new Map();
  const picture = await noise(300, 200).resize(1600, 900).jpeg({ quality: 70 }).toBuffer();
  const google = await startGoogleNews();
  const outlets = await Promise.all(writer.several(Math.ceil(feedCount / FEEDS_PER_OUTLET), openOutlet));

  async function openOutlet(n) {
    const name = `${writer.name()} ${writer.pick(['Post', 'Courier', 'Herald', 'Times'])}`;
    const server = await listen(
      async (request, response) => {
        const latency = sleep(latencyMs);
        const file = fileAt(server.url + request.url.split('?')[0]);
        await latency;
        send(file, request, response);
      },
      `127.0.${1 + Math.floor(n / 250)}.${1 + (n % 250)}`,
    );
    files.set(`${server.url}/picture.jpg`, { type: 'image/jpeg', body: picture });
    files.set(`${server.url}/robots.txt`, textFile('text/plain', 'User-agent: *\nDisallow: /search\n'));
    return { ...server, name };
  }

  function fileAt(url) {
    if (!reports.has(url)) return files.get(url);
    return textFile('text/html; charset=utf-8', articlePage(reports.get(url)).html);
  }

  function report(subject, outlet, changes = {}) {
    const written = { ...reportOn(subject, outlet, writer), ...changes };
    reports.set(written.link, written);
    return written;
  }

  const outletOf = (feed) => outlets[feed % outlets.length];
  const feedUrls = writer.several(feedCount, (feed) => `${outletOf(feed).url}/feeds/${feed}.xml`);
  const serveFeed = (feed, xml) => files.set(feedUrls[feed], textFile('application/rss+xml', xml));
  const subjects = shuffled(sharedSubjects(feedCount * FEED_ITEMS, MOST_REPORTS_OF_A_STORY, writer), writer.random);
  const listings = writer.several(feedCount, (feed) =>
    subjects.slice(feed * FEED_ITEMS, (feed + 1) * FEED_ITEMS).map((subject) => report(subject, outletOf(feed))),
  );
  for (let feed = 1; feed < feedCount; feed++) serveFeed(feed, outletFeed(outletOf(feed), listings[feed]));

  const leadSubject = writer.subject();
  const lead = writer.several(LEAD_STORY_REPORTS, (n) => report(leadSubject, outletOf(n), { at: Date.now() }));
  const clusters = listings[0]
    .slice(1)
    .map(({ subject }, first) => writer.several(CLUSTER_REPORTS, (n) => report(subject, outletOf(first + n))));
  serveFeed(0, googleFeed(google, [lead, ...clusters]));

  return {
    feedUrls,
    lead: lead[0],
    /** Skydesk may link any report of the lead story. */
    leadReports: lead,
    hosts: [google, ...outlets].map(({ url }) => new URL(url).host),
    etagOf: (url) => files.get(url).etag,
    /** Each of the last so many `feeds` lists so many new `stories` in place of its oldest. */
    breakNews({ feeds = 1, stories = 1 } = {}) {
      for (let feed = feedCount - feeds; feed < feedCount; feed++) {
        const added = writer.several(stories, () => report(writer.subject(), outletOf(feed), { at: Date.now() }));
        listings[feed] = [...added, ...listings[feed].slice(0, -stories)];
        serveFeed(feed, outletFeed(outletOf(feed), listings[feed]));
      }
    },
    close: () => Promise.all([google, ...outlets].map((server) => server.close())),
  };
}

function textFile(type, text) {
  const body = Buffer.from(text);
  return { type, body, gzipped: gzipSync(body), etag: `"${createHash('sha1').update(body).digest('hex')}"` };
}

function send(file, { headers }, response) {
  if (!file) return response.writeHead(404).end();
  const { type, body, gzipped, etag } = file;
  if (etag && headers['if-none-match'] === etag) return response.writeHead(304).end();
  const isZipped = gzipped && headers['accept-encoding']?.includes('gzip');
  response.writeHead(200, {
    'content-type': type,
    ...(etag && { etag }),
    ...(isZipped && { 'content-encoding': 'gzip' }),
  });
  response.end(isZipped ? gzipped : body);
}
