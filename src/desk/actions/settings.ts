import { Hono } from 'hono';
import { changeSettings } from '../../config/change.ts';
import { scheduleWarning } from '../../config/formats.ts';
import { InputError } from '../../runtime/errors.ts';
import { findPost } from '../../store/posts.ts';
import { answer, attempt } from '../answer.ts';
import { type Desk, type DeskEnv, type Exchange, viewOf } from '../context.ts';
import { formFields } from '../form.ts';
import { postPage } from '../pages/post.ts';
import { settingsPage } from '../pages/settings.ts';
import { isPartOfBeat } from '../parts/blocking.ts';
import { exampleText } from '../parts/example-post.ts';
import { postPath } from '../parts/links.ts';
import {
  domainsProblem,
  type FieldProblems,
  FieldsError,
  fieldProblem,
  listEntries,
  saveFields,
} from '../settings/edit.ts';
import { refreshSettings } from '../settings/refresh.ts';

const BLOCK_LISTS = { domain: 'blockedDomains', subject: 'exclude' } as const;

export function settingRoutes(desk: Desk): Hono<DeskEnv> {
  return new Hono<DeskEnv>()
    .post('/settings', async (exchange) => {
      const form = await formFields(exchange);
      let problems: FieldProblems = {};
      const flash = await attempt(async () => {
        const saved = await saveFields(desk, form).catch((error: unknown) => {
          if (error instanceof FieldsError) problems = error.problems;
          throw error;
        });
        const outcome = saved.length > 0 ? `Saved: ${saved.join(', ').toLowerCase()}.` : 'Nothing was changed.';
        return [outcome, scheduleWarning(desk.settings.schedule)].filter(Boolean).join(' ');
      });
      // The page has each problem beside its field, so a heading that repeated several would only push them out of sight.
      const count = Object.keys(problems).length;
      const message =
        count > 1 && viewOf(desk, exchange).session
          ? `Nothing was saved. See the ${count} marked fields.`
          : flash.message;
      return answer(
        desk,
        exchange,
        { ...flash, message },
        {
          path: '/settings',
          retry: (view) => settingsPage(view, { form, problems }),
        },
      );
    })
    .post('/settings/example', async (exchange) =>
      exchange.html(exampleText(viewOf(desk, exchange), await formFields(exchange))),
    )
    .post('/block', (exchange) => changeBlock(desk, exchange, 'block'))
    .post('/unblock', (exchange) => changeBlock(desk, exchange, 'unblock'));
}

/** The form has a `domain` or a `subject`, and the id of the `post` whose page it is on. */
async function changeBlock(desk: Desk, exchange: Exchange, change: 'block' | 'unblock'): Promise<Response> {
  const form = await formFields(exchange);
  const kind = form.domain === undefined ? 'subject' : 'domain';
  const key = BLOCK_LISTS[kind];
  const entry = (form[kind] ?? '').replace(/\s+/g, ' ').trim();
  const named = change === 'block' ? listEntries(key, entry) : [entry];
  const flash = await attempt(async () => {
    if (!entry || named.length === 0) throw new InputError(`Name the ${kind} to ${change}.`);
    const problem =
      change === 'block' && (kind === 'domain' ? await domainsProblem(desk, named) : fieldProblem({ key }, named));
    if (problem) throw new InputError(problem);
    await changeSettings(desk.settingSources, (written) => {
      const isNamed = (each: string) => named.some((name) => name.toLowerCase() === each.toLowerCase());
      const others = listEntries(key, written[key]).filter((each) => !isNamed(each));
      const entries = change === 'block' ? [...others, ...named] : others;
      return { [key]: entries.length > 0 ? entries : undefined };
    });
    await refreshSettings(desk);
    if (change === 'unblock') return `“${entry}” is no longer blocked.`;
    const effect =
      kind === 'subject' && isPartOfBeat(desk.settings, named)
        ? 'It is part of the beat, so the account may have little left to post.'
        : 'Posts and drafts that are already written stay as they are.';
    return `“${entry}” is blocked from the next cycle on. ${effect}`;
  });
  const post = form.post ? await findPost(desk.store, form.post) : undefined;
  return answer(desk, exchange, flash, {
    path: post ? postPath(post.id) : '/settings',
    retry: post && ((view) => postPage(view, post.id, change === 'block' ? { [kind]: form[kind] } : {})),
  });
}
