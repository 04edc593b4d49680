import { closeSync, copyFileSync, fsyncSync, mkdirSync, openSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { DEFAULT_TOPICS } from '../src/editor/built-in/classify.ts';
import { DAY_MS } from '../src/runtime/clock.ts';
import { saveEngagement } from '../src/store/engagement.ts';
import { writeNote } from '../src/store/notes.ts';
import { closeStore, openStore } from '../src/store/open.ts';
import { addPosts, sparsePost } from '../src/store/posts.ts';
import { SQLITE_FILE } from '../src/store/sqlite.ts';
import { batches } from '../src/store/store.ts';
import { tidAt } from '../test/support/jetstream.ts';
import { atMost, describeUsage, inTurns, noted, whole } from './measuring/figures.ts';
import { createWriter } from './world/prose.ts';
import { reportOn } from './world/reports.ts';
import { withWorld } from './world/world.ts';

const POSTS = 100_000;
const POSTS_A_DAY = 48;

/** A cold cycle over 100 feeds on a store with 100,000 posts, against the same on a store with none. */
export default function () {
  return withWorld({ feeds: 100 }, async (world) => {
    const [empty, full] = [await world.newBot(), await world.newBot()];
    await fill(full);
    const bytes = statSync(storeOf(full)).size;
    const withChores = await coldCycleOnCopy(world, full);

    // A cycle does the chores that are due. These read one feed, which then changes, so that all stay cold.
    world.editor.declines = true;
    for (const bot of [empty, full]) await bot.run({ SKYDESK_FEEDS: world.sites.feedUrls.at(-1) });
    world.sites.breakNews();
    world.editor.declines = false;

    const [without, withPosts] = await inTurns(3, [
      () => coldCycleOnCopy(world, empty),
      () => coldCycleOnCopy(world, full),
    ]);
    return [
      noted('Cold cycle with 100,000 posts of history', describeUsage(withPosts)),
      noted('The same with none', describeUsage(without)),
      atMost('Time with history over time without', withPosts.wall / without.wall, 1.2),
      noted('With history, when the integrity check, pruning and likes are all due', describeUsage(withChores)),
      noted('The store of 100,000 posts', `${whole(bytes / 1e6)} MB, ${whole(bytes / POSTS)} bytes a post`),
    ];
  });
}

function storeOf({ env }) {
  return join(env.SKYDESK_STATE_DIR, SQLITE_FILE);
}

async function coldCycleOnCopy(world, original) {
  const bot = await world.newBot();
  mkdirSync(bot.env.SKYDESK_STATE_DIR);
  copyFileSync(storeOf(original), storeOf(bot));
  await handOver(bot, original.account.did);
  // Or the cycle's first commit would wait for the whole copy to reach the disk.
  const copy = openSync(storeOf(bot), 'r+');
  fsyncSync(copy);
  closeSync(copy);
  return bot.coldCycle();
}

/** Makes the copied posts those of the copy's own account. Otherwise its cycle would archive them as another's. */
async function handOver({ env, account }, earlierDid) {
  const store = await openStore({ bot: 'default', stateDir: env.SKYDESK_STATE_DIR });
  await sql`update posts set uri = replace(uri, ${earlierDid}, ${account.did})`.execute(store.db);
  await writeNote(store, 'bluesky-account', { did: account.did, archived: [] });
  await closeStore(store);
}

async function fill({ env, account }) {
  const writer = createWriter(POSTS);
  const store = await openStore({ bot: 'default', stateDir: env.SKYDESK_STATE_DIR });
  const now = Date.now();
  const times = writer.several(POSTS, (n) => now - ((POSTS - n) * DAY_MS) / POSTS_A_DAY);
  for (const batch of batches(times, 2000)) {
    const posts = batch.map((at) => pastPost(at, account.did, writer));
    await addPosts(
      store,
      posts.map((post) => ({ post, linkKeys: [post.url.replace('https://', '')] })),
    );
    const counts = { reposts: 2, replies: 1, quotes: 0, readAt: now };
    await saveEngagement(
      store,
      posts.map(({ id }) => ({ postId: id, likes: writer.between(0, 40), ...counts })),
    );
  }
  await closeStore(store);
}

function pastPost(at, did, writer) {
  const outlet = `outlet${writer.between(1, 20)}.example`;
  const { subject, title, summary, link } = reportOn(
    writer.subject(),
    { name: outlet, url: `https://${outlet}` },
    writer,
  );
  const id = tidAt(at * 1000);
  const [tag] = subject.names;
  const written = summary.slice(0, 200);
  return sparsePost({
    ...{
      id,
      status: 'posted',
      origin: 'cycle',
      createdAt: at,
      postedAt: at,
      uri: `at://${did}/app.bsky.feed.post/${id}`,
    },
    url: link,
    title,
    description: summary,
    lead: `${summary} ${writer.paragraph(subject, 2)}`.slice(0, 500),
    text: `${written} #${tag}`,
    summary: written,
    tag,
    outlet,
    publisher: outlet,
    topic: writer.pick(DEFAULT_TOPICS),
    tone: 'neutral',
  });
}
