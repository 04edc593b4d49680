import { mkdir, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../runtime/errors.ts';
import type { Feed } from './catalogue.ts';
import { description, didDocument, type ServiceIdentity } from './documents.ts';
import { DEFAULT_PAGE_POSTS, type SkeletonSources, skeletonPage } from './skeleton.ts';

/** The app asks for this many posts, and the AppView cuts a longer page to that. */
export const APP_PAGE_POSTS = 30;

/** Cloudflare Pages and Netlify read this. The AppView refuses a reply that is not labelled as JSON. */
const HEADERS = '/xrpc/*\n  Content-Type: application/json\n';

/** Writes a feed's first page as files. A static host ignores the query, so the page has no cursor to follow. */
export async function exportFeed(
  folder: string,
  feed: Feed,
  service: ServiceIdentity & SkeletonSources,
): Promise<{ files: string[]; posts: number }> {
  const { feed: posts } = await skeletonPage(service, feed, { cursor: undefined, limit: DEFAULT_PAGE_POSTS });
  const files = Object.entries({
    '.well-known/did.json': JSON.stringify(didDocument(service)),
    'xrpc/app.bsky.feed.describeFeedGenerator': JSON.stringify(
      description(service, [feed], await service.publisherDid()),
    ),
    'xrpc/app.bsky.feed.getFeedSkeleton': JSON.stringify({ feed: posts }),
  });
  try {
    for (const [name, content] of files) await replaceFile(join(folder, name), content);
    // The folder may be a site with rules of its own.
    await writeFile(join(folder, '_headers'), HEADERS, { flag: 'wx' }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error;
    });
  } catch (error) {
    throw new InputError(`Cannot write to ${folder} (${messageOf(error)}). Name a writable folder.`, { cause: error });
  }
  return { files: files.map(([name]) => join(folder, name)), posts: posts.length };
}

/** A server that reads the folder meanwhile sees the old file or the new one, never a part. */
async function replaceFile(path: string, content: string): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(draft, content);
  await rename(draft, path);
}
