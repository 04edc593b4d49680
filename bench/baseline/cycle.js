// A news bot written the plain way, on the libraries that Skydesk uses. It keeps no history and checks nothing.
import { readFileSync } from 'node:fs';
import { AtpAgent, RichText } from '@atproto/api';
import { GoogleGenAI } from '@google/genai';
import { Readability } from '@mozilla/readability';
import { JSDOM } from 'jsdom';
import { chromium } from 'playwright';
import RssParser from 'rss-parser';
import sharp from 'sharp';

const CANDIDATES = 90;
const SUMMARY_CHARACTERS = 200;
const ARTICLE_CHARACTERS = 4000;
const REDIRECT_WAIT_MS = 3000;

const { env } = process;
const gemini = new GoogleGenAI({ apiKey: env.GEMINI_API_KEY, httpOptions: { baseUrl: env.GEMINI_BASE_URL } });
const text = { type: 'string' };

async function ask(contents, properties) {
  const config = { responseMimeType: 'application/json', responseJsonSchema: { type: 'object', properties } };
  return JSON.parse((await gemini.models.generateContent({ model: 'gemini-3.1-flash-lite', contents, config })).text);
}

async function resolve(link) {
  if (!link.includes('/rss/articles/')) return link;
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*'];
  const browser = await chromium.launch({ executablePath: process.argv[2], args });
  const page = await browser.newPage();
  await page.goto(link, { waitUntil: 'commit' });
  await page.waitForTimeout(REDIRECT_WAIT_MS);
  const url = page.url();
  await browser.close();
  return url;
}

const items = [];
for (const url of readFileSync(env.SKYDESK_FEEDS, 'utf8').split('\n')) {
  items.push(...(await new RssParser().parseURL(url)).items);
}
const candidates = items.sort((a, b) => b.isoDate.localeCompare(a.isoDate)).slice(0, CANDIDATES);
const rows = candidates.map(({ title, link, contentSnippet }, n) =>
  [n, title, link, contentSnippet.replace(/\s+/g, ' ').slice(0, SUMMARY_CHARACTERS)].join(' | '),
);
const { ranking } = await ask(`Rank the most important news.\n<candidates>\n${rows.join('\n')}\n</candidates>`, {
  ranking: { type: 'array', items: { type: 'object', properties: { id: text } } },
});

const url = await resolve(candidates[ranking[0].id].link);
const { document } = new JSDOM(await (await fetch(url)).text(), { url }).window;
const imageUrl = new URL(document.querySelector('meta[property="og:image"]').content, url);
const { siteName, title, excerpt, textContent } = new Readability(document).parse();
const body = textContent.replace(/\s+/g, ' ').trim().slice(0, ARTICLE_CHARACTERS);
const { summary, tag } = await ask(
  `Summarise this in 200 characters, with one hashtag.\n<article>\nPublisher: ${siteName}\nHeadline: ${title}\nText: ${body}\n</article>`,
  { summary: text, tag: text },
);

const agent = new AtpAgent({ service: env.BLUESKY_SERVICE });
await agent.login({ identifier: env.BLUESKY_HANDLE, password: env.BLUESKY_APP_PASSWORD });
const image = await (await fetch(imageUrl)).arrayBuffer();
const { data } = await agent.uploadBlob(await sharp(image).resize(1200).jpeg().toBuffer(), { encoding: 'image/jpeg' });
const post = new RichText({ text: `${summary} #${tag}` });
post.detectFacetsWithoutResolution();
const external = { uri: url, title, description: excerpt, thumb: data.blob };
await agent.post({ text: post.text, facets: post.facets, embed: { $type: 'app.bsky.embed.external', external } });
