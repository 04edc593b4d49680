import type { DestinationName } from '../store/deliveries.ts';
import type { Post } from '../store/posts.ts';

/** Proof that a destination has a post. */
export interface Receipt {
  remoteId: string;
  remoteUrl: string | null;
  /** The hash of the record, on Bluesky. */
  cid: string | null;
}

export interface Parcel {
  post: Post;
  jpeg: Uint8Array | undefined;
  /** The earlier post that this one updates. */
  quoted: Post | undefined;
  /** Where this destination has the post that this one corrects or replaces. */
  amendedRemoteId: string | undefined;
  now: number;
  failedAttempts: number;
  /** What a recent attempt of unknown outcome sent, to be sent again unchanged. */
  earlierPayload: string | undefined;
  /** That attempt's request may still be on its way. */
  mayStillLand: boolean;
  /** Await this right before the request that creates the post. It saves the payload, and checks lock and pause. */
  beforeWrite(payload: string): Promise<void>;
}

export type SendResult =
  | { kind: 'sent' | 'found'; receipt: Receipt }
  /** The earlier attempt had landed, and someone has deleted the post since. */
  | { kind: 'deleted' }
  /** The post that it was to correct has been deleted. */
  | { kind: 'orphaned' };

/** What helps to recognise a post at a destination that does not store it under our id. */
export interface Clues {
  /** What an earlier attempt sent. */
  payload: string | undefined;
  /** It cannot have gone out before this. */
  since: number;
  /** Two posts can share a link or their words, as a post and its replacement do. */
  isOtherPost(remoteId: string): Promise<boolean>;
}

/** A copy has the very words of the payload, and the same place in a thread. */
export interface CopyClues extends Clues {
  /** What the post replies to, if it is a correction. */
  parentId: string | undefined;
  /** The one on record counts among the copies even if its words have been edited. */
  recordedId: string | null;
}

/** A network that posts go to. Each method throws a DeliveryFault when the network lets it down. */
export interface Destination {
  name: DestinationName;
  send(parcel: Parcel): Promise<SendResult>;
  /** Reads whether the post is there. */
  find(post: Post, clues: Clues): Promise<Receipt | undefined>;
  /** Where a post can land twice: all that it has become there, newest first. */
  copies?(clues: CopyClues): Promise<Receipt[]>;
  /** Writes what belongs beside a post that has landed. Safe to repeat. */
  finish?(post: Post, now: number): Promise<void>;
  /** The DID of the account that is logged in, on Bluesky. */
  accountDid?(): Promise<string>;
  /** The DID behind a handle that a post mentions, on Bluesky. Undefined when no account has it. */
  didOf?(handle: string): Promise<string | undefined>;
  /** Succeeds also when the post is already gone. */
  remove(post: Post, remoteId: string): Promise<void>;
}

export const DESTINATION_TITLES: Record<DestinationName, string> = { bluesky: 'Bluesky', mastodon: 'Mastodon' };
