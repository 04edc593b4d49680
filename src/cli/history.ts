import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { forgetJudgements } from '../cycle/set-aside.ts';
import { exportLine, parseHistory } from '../history/transfer.ts';
import { linkKey } from '../net/canonical.ts';
import { codeOf, InputError } from '../runtime/errors.ts';
import { forgetPost, postsByLink, withLinkKeys } from '../store/history.ts';
import { listPosts } from '../store/post-pages.ts';
import { addPosts, findPost, type Post } from '../store/posts.ts';
import type { Store } from '../store/store.ts';
import { LINK_CLOSING_STATUSES } from '../stories/told.ts';
import { readTextFile } from '../text/file.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { paint, timestamp } from './terminal.ts';
import { usingServices } from './using-services.ts';

const EXPORT_PAGE_POSTS = 1000;
const MAX_IMPORT_BYTES = 400_000_000;

export function list(call: Invocation, query: { limit: number; search?: string }): Promise<number> {
  return usingServices(call, async ({ store, settings }) => {
    const posts = await listPosts(store, query);
    const none = query.search ? 'No post has those words.' : 'Nothing has been posted yet.';
    call.print(posts, () => posts.map((post) => describePost(post, settings.timeZone)).join('\n\n') || none);
    return EXIT_DONE;
  });
}

export function describePost(post: Post, timeZone: string): string {
  const { id, status, text, url, postedAt, createdAt } = post;
  const reason = post.forgottenAt === null ? post.reason : 'forgotten';
  const heading = `${timestamp(postedAt ?? createdAt, timeZone)}  ${id}  ${status}${reason ? ` (${reason})` : ''}`;
  const amends =
    (post.correctsId && `  corrects ${post.correctsId}`) ?? (post.replacesId && `  replaces ${post.replacesId}`);
  return [paint('dim', heading + (amends ?? '')), text.replace(/\s+/g, ' '), url].filter(Boolean).join('\n');
}

export function exportPosts(call: Invocation, file: string | undefined): Promise<number> {
  return usingServices(call, async ({ store }) => {
    const output = file ? createWriteStream(file, { flags: 'wx' }) : process.stdout;
    await pipeline(exportLines(store), output, { end: file !== undefined }).catch((error: unknown) => {
      if (codeOf(error) === 'EEXIST') throw new InputError(`${file} exists already. Name a new file.`);
      if (codeOf(error) === 'ENOENT') throw new InputError(`The folder for ${file} does not exist.`);
      if (codeOf(error) !== 'EPIPE') throw error;
    });
    if (file) call.print({ file }, `Wrote ${file}.`);
    return EXIT_DONE;
  });
}

async function* exportLines(store: Store): AsyncGenerator<string> {
  let page = await listPosts(store, { limit: EXPORT_PAGE_POSTS });
  while (page.length > 0) {
    yield (await withLinkKeys(store, page)).map(exportLine).join('');
    page = await listPosts(store, { limit: EXPORT_PAGE_POSTS, after: page.at(-1) });
  }
}

export function importPosts(call: Invocation, file: string): Promise<number> {
  return usingServices(call, async ({ store, clock }) => {
    const posts = parseHistory(await readTextFile(file, MAX_IMPORT_BYTES), file, clock());
    const imported = await addPosts(store, posts);
    const known = posts.length - imported;
    call.print({ imported, known }, `Imported ${imported}; ${known} known already.`);
    return EXIT_DONE;
  });
}

export function forget(call: Invocation, linkOrId: string): Promise<number> {
  return usingServices(call, async ({ store, clock }) => {
    // A link may be known twice over: imported, and found on the account.
    const forgotten: string[] = [];
    let post: Post | undefined = await namedPost(store, linkOrId);
    while (post) {
      if (post.status === 'queued' || post.status === 'awaiting') {
        throw new InputError(`Post ${post.id} has not gone out yet. Reject or retract it first.`);
      }
      await forgetPost(store, post.id, clock());
      forgotten.push(post.id);
      post = await postWithLink(store, linkOrId);
    }
    await forgetJudgements(store);
    call.print({ forgotten }, `Forgot ${forgotten.join(', ')}. Its story may be posted again.`);
    return EXIT_DONE;
  });
}

/** By its id, its at:// or bsky.app address, or its article's link. */
export async function namedPost(store: Store, name: string): Promise<Post> {
  const id = /^(?:at:\/\/|https:\/\/bsky\.app\/).*\/(\w+)$/.exec(name)?.[1] ?? name;
  const post = (await findPost(store, id)) ?? (await postWithLink(store, name));
  if (!post) throw new InputError(`No post has the id or link ${name}. See \`skydesk history\`.`);
  return post;
}

async function postWithLink(store: Store, link: string): Promise<Post | undefined> {
  const [post] = (await postsByLink(store, [linkKey(link)], LINK_CLOSING_STATUSES)).values();
  return post;
}
