// Network latency plus parsing, and nothing else: asks for every feed at once and parses those that have changed.
// Its argument is a JSON file of { url, etag? }. It prints how many items it read.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';

async function countItems({ url, etag }) {
  const [response] = await once(get(url, { headers: etag ? { 'if-none-match': etag } : {} }), 'response');
  const xml = await text(response);
  if (response.statusCode === 304) return 0;
  const { default: RssParser } = await import('rss-parser');
  return (await new RssParser().parseString(xml)).items.length;
}

const counts = await Promise.all(JSON.parse(readFileSync(process.argv[2], 'utf8')).map(countItems));
console.log(counts.reduce((sum, count) => sum + count));
