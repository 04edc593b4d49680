import { expect, onTestFinished, test } from 'vitest';
import { readNote } from '../../../src/store/notes.ts';
import { shareCounts } from '../../../src/store/shares.ts';
import { addressOn, BOT, ENGINES, HOSTNAME } from '../../feedgen/feed-server.ts';
import { launch } from '../../support/command-line.ts';
import { temporaryFolder } from '../../support/folder.ts';
import { freePort } from '../../support/free-port.ts';
import { deleted, posted, startJetstream, uriOf } from '../../support/jetstream.ts';
import { closing } from '../../support/newsroom.ts';
import { temporaryStore } from '../../support/store.ts';

const KEY = 'harbour.example/ferry';

async function readFeed(port, name) {
  const feed = `at://${BOT}/app.bsky.feed.generator/${name}`;
  const posts = [];
  for (let cursor = ''; cursor !== undefined; ) {
    const query = new URLSearchParams({ feed, cursor, limit: '100' });
    const page = await (await fetch(`http://127.0.0.1:${port}/xrpc/app.bsky.feed.getFeedSkeleton?${query}`)).json();
    posts.push(...page.feed.map(({ post }) => post));
    cursor = page.cursor;
  }
  return posts;
}

test.each(ENGINES)('loses and doubles nothing when `start` is killed in mid-stream, on %s', async (engine) => {
  const jetstream = await closing(startJetstream());
  const [address, port] = [await addressOn(engine), await freePort()];
  const store = await temporaryStore(address);
  const settings = {
    ...address,
    port,
    jetstreamUrl: jetstream.url,
    feedHostname: HOSTNAME,
    customFeeds: [{ name: 'boats', words: ['ferry'] }],
  };
  const cwd = temporaryFolder({ 'skydesk.yaml': JSON.stringify(settings) });
  function start() {
    const { child, done } = launch(['start'], { cwd });
    const end = (signal) => child.kill(signal) && done;
    onTestFinished(() => end('SIGKILL'));
    return end;
  }
  const live = [];
  let authors = 0;
  function burst(count) {
    const deletions = live.splice(0, 20).map((post) => deleted(post));
    const posts = Array.from({ length: count }, () => posted(authors++, { text: 'The ferry', link: `https://${KEY}` }));
    jetstream.emit(...deletions, ...posts);
    live.push(...posts);
  }
  const cursor = () => readNote(store, 'jetstream-cursor', 0);

  const endFirst = start();
  await expect.poll(jetstream.clients).toBe(1);
  burst(300);
  await expect.poll(cursor).toBe(live.at(-1).time_us);
  burst(300);
  await endFirst('SIGKILL');
  burst(300);

  const endSecond = start();
  await expect.poll(cursor).toBe(live.at(-1).time_us);
  await expect.poll(() => readFeed(port, 'boats')).toEqual(live.map(uriOf).reverse());
  expect((await shareCounts(store, [KEY], 0)).get(KEY)).toBe(860);
  expect((await endSecond('SIGTERM')).code).toBe(0);
});
