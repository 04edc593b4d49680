import { InputError } from '../runtime/errors.ts';
import { type Desk, type Exchange, type View, viewOf } from './context.ts';
import { type Flash, leaveFlash, takeFlash } from './flash.ts';
import { framed, type Page } from './parts/layout.ts';

/** Where a browser goes after an action. */
interface Onward {
  path: string;
  /** For a refusal: the form again, with what was typed still in it. */
  retry?(view: View): Promise<Page | undefined>;
}

/** A page, with what came of the action that led to it. `build` gives undefined for what is not there. */
export async function show(
  desk: Desk,
  exchange: Exchange,
  build: (view: View) => Promise<Page | undefined>,
): Promise<Response> {
  const view = viewOf(desk, exchange);
  const page = await build(view);
  return page ? exchange.html(await framed(view, page, await takeFlash(exchange))) : exchange.notFound();
}

/** A browser is sent on to a page that tells what happened. A script is told at once. */
export async function answer(desk: Desk, exchange: Exchange, told: Flash, { path, retry }: Onward): Promise<Response> {
  const flash = { ...told, message: desk.redact(told.message) };
  const view = viewOf(desk, exchange);
  if (!view.session) {
    return flash.ok ? exchange.json({ message: flash.message }) : exchange.json({ error: flash.message }, 409);
  }
  const page = flash.ok ? undefined : await retry?.(view);
  if (page) return exchange.html(await framed(view, page, flash), 422);
  await leaveFlash(exchange, view.session.id, flash);
  return exchange.redirect(path, 303);
}

/** `work` gives the message of its success. What the operator can mend becomes a refusal, and any other fault is thrown. */
export async function attempt(work: () => Promise<string>): Promise<Flash> {
  try {
    return { ok: true, message: await work() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ok: false, message: error.message };
  }
}
