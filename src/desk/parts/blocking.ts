import { html } from 'hono/html';
import { describeSettings } from '../../config/change.ts';
import type { Settings } from '../../config/schema.ts';
import { createExclusion } from '../../editor/beat/exclusion.ts';
import { InputError } from '../../runtime/errors.ts';
import type { Post } from '../../store/posts.ts';
import type { View } from '../context.ts';
import type { Fields } from '../form.ts';
import { csrfField, type Markup, panel } from './elements.ts';
import { hidden, lockedNote } from './fields.ts';
import { hostOf } from './links.ts';

/** Of each list, the latest entries. The settings page has them all. */
const BLOCKS_SHOWN = 6;

/** Blocks a post's site or subject, and undoes that. `typed` is a form that was refused. */
export async function blockingPanel(view: View, post: Post, typed: Fields): Promise<Markup> {
  const { blockedDomains, exclude } = view.settings;
  const states = await describeSettings(view.settingSources).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    return { stateOf: () => ({ locked: error.message }) };
  });
  const tagged = wordsOfTag(post.tag ?? '');
  const subject = isPartOfBeat(view.settings, [tagged]) ? '' : tagged;
  const lists = [
    { kind: 'domain', key: 'blockedDomains', label: 'Site', entries: blockedDomains, offer: hostOf(post.url) },
    { kind: 'subject', key: 'exclude', label: 'Subject', entries: exclude, offer: subject },
  ] as const;
  const parts = lists.map(({ kind, key, label, entries, offer }) => {
    const { locked } = states.stateOf(key);
    if (locked) return html`<div><h3>${label}</h3>${lockedNote(view.redact(locked))}</div>`;
    const shared = html`${csrfField(view)}${hidden('post', post.id)}`;
    const undoing = entries.slice(-BLOCKS_SHOWN).map(
      (entry) => html`<li><span dir="auto">${entry}</span>
        <button class="quiet" name="${kind}" value="${entry}">Unblock<span class="unseen"> ${entry}</span></button></li>`,
    );
    return html`<form class="ask" method="post" action="/block">${shared}
        <label class="wide">${label}
          <input name="${kind}" value="${typed[kind] ?? (entries.includes(offer) ? '' : offer)}" dir="auto" autocomplete="off" required>
        </label>
        <button>Block<span class="unseen"> the ${label.toLowerCase()}</span></button>
      </form>
      ${entries.length > 0 && html`<form method="post" action="/unblock">${shared}<ul class="chips">${undoing}</ul></form>`}`;
  });
  return panel(
    'Never again',
    html`<div class="editor" id="block">${parts}</div>`,
    html`<a href="/settings">All that is blocked</a>`,
  );
}

/** Whether blocking these subjects would rule out words that the beat or its keywords ask for. */
export function isPartOfBeat({ beat, keywords }: Pick<Settings, 'beat' | 'keywords'>, subjects: string[]): boolean {
  return createExclusion(subjects.filter(Boolean))({ title: beat ?? '', lead: keywords.join('. ') }) !== undefined;
}

/** Articles say "Port Selwyn" where the tag says PortSelwyn. */
function wordsOfTag(tag: string): string {
  return tag.replace(/(?<=\p{Ll}{2})(?=\p{Lu}\p{Ll})/gu, ' ');
}
