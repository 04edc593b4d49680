import { findPost, type Post } from '../store/posts.ts';
import type { Store } from '../store/store.ts';

/** What came of something that the operator asked to be done with a post. `notice` tells what is still to happen. */
export type Decision = { kind: 'done'; post: Post; notice?: string } | { kind: 'refused'; reason: string };

export function refused(reason: string): Decision {
  return { kind: 'refused', reason };
}

export function noSuchPost(id: string): Decision {
  return refused(`There is no post with the id "${id}".`);
}

export async function done(store: Store, id: string): Promise<Decision> {
  const post = await findPost(store, id);
  return post ? { kind: 'done', post } : noSuchPost(id);
}
