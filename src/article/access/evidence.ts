import type { Thing } from '../extract/linked-data.ts';
import type { Tag } from '../extract/tree.ts';

export const ACCESS_KINDS = ['free', 'metered', 'paywalled', 'blocked', 'unreadable'] as const;
export type Access = (typeof ACCESS_KINDS)[number];

/** All that is known about a page when its access is judged. */
export interface Evidence {
  url: string;
  status: number;
  headers: Record<string, string>;
  html: string;
  root: Tag;
  tags: Tag[];
  linkedData: Thing[];
  title: string;
  /** The article's paragraphs. */
  body: string[];
}

export interface Verdict {
  access: Access;
  /** Why the page is not free. */
  signal: string | null;
  /** An empty shell or a script redirect. Never true for a wall or a challenge, which are not to be evaded. */
  needsBrowser: boolean;
}

export function notFree(access: Exclude<Access, 'free'>, signal: string): Verdict {
  return { access, signal, needsBrowser: false };
}
