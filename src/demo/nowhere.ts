import type { Destination, Receipt } from '../publish/destination.ts';

/** Takes Bluesky's place in the demo: posts go through the real outbox, and no further than this process's memory. */
export function nowhere(): Destination {
  const receipts = new Map<string, Receipt>();
  return {
    name: 'bluesky',
    async send({ post, beforeWrite }) {
      await beforeWrite(post.text);
      const receipt = { remoteId: `demo:${post.id}`, remoteUrl: null, cid: null };
      receipts.set(post.id, receipt);
      return { kind: 'sent', receipt };
    },
    find: async (post) => receipts.get(post.id),
    remove: async (post) => void receipts.delete(post.id),
  };
}
