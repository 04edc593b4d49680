import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { PROMPT_NAMES, type PromptName } from '../../editor/prompts.ts';
import { InputError } from '../../runtime/errors.ts';
import { answer, attempt, show } from '../answer.ts';
import type { Desk, DeskEnv, Exchange } from '../context.ts';
import { type Fields, formFields } from '../form.ts';
import { promptPage, promptPath, whyNoTrial } from '../pages/prompt.ts';
import { checkPrompt, openPrompt, type PromptFile, savePrompt } from '../prompts/files.ts';
import { startTrial, type Trials } from '../prompts/trials.ts';

export function promptRoutes(desk: Desk): Hono<DeskEnv> {
  const trials: Trials = new Map();

  function action(work: (file: PromptFile, form: Fields) => Promise<string>) {
    return async (exchange: Exchange): Promise<Response> => {
      const [name, form] = [namedPrompt(exchange), await formFields(exchange)];
      const flash = await attempt(async () => work(await openPrompt(desk, name), form));
      const { text, version } = form;
      const typed = text === undefined ? undefined : { text, version };
      return answer(desk, exchange, flash, {
        path: promptPath(name),
        retry: (view) => promptPage(view, name, trials.get(name), typed),
      });
    };
  }

  function forgetTrial(name: PromptName): void {
    trials.get(name)?.stop();
    trials.delete(name);
  }

  async function save(file: PromptFile, text: string, version: string | undefined): Promise<void> {
    await savePrompt(desk, file, text, version);
    forgetTrial(file.name);
  }

  return new Hono<DeskEnv>()
    .get('/prompts', (exchange) => exchange.redirect(promptPath('select')))
    .get('/prompts/:name', (exchange) => {
      const name = namedPrompt(exchange);
      return show(desk, exchange, (view) => promptPage(view, name, trials.get(name)));
    })
    .post(
      '/prompts/:name',
      action(async (file, { text = '', version }) => {
        await save(file, text, version);
        return `Saved in ${file.path}.${(await whyNoTrial(desk)) ? '' : ' The next cycle uses it.'}`;
      }),
    )
    .post(
      '/prompts/:name/revert',
      action(async (file, { to, version }) => {
        const text = to === 'shipped' ? file.shippedText : file.previousText;
        if (text === undefined) throw new InputError('No earlier text of this prompt is kept.');
        await save(file, text, version);
        return to === 'shipped' ? 'The shipped prompt is back in use.' : 'The earlier text is back in use.';
      }),
    )
    .post(
      '/prompts/:name/try',
      action(async ({ name, text: saved }, { text = '', version }) => {
        checkPrompt(name, text);
        const objection = text === saved ? 'This is the saved text. Edit it first.' : await whyNoTrial(desk);
        if (objection) throw new InputError(objection);
        startTrial(desk, trials, { name, text }, version);
        return 'The trial has started.';
      }),
    )
    .post(
      '/prompts/:name/stop',
      action(async ({ name }) => {
        trials.get(name)?.stop();
        return 'The trial is over.';
      }),
    )
    .post(
      '/prompts/:name/discard',
      action(async ({ name }) => {
        forgetTrial(name);
        return 'The edit is discarded.';
      }),
    );
}

function namedPrompt({ req }: Exchange): PromptName {
  const name = PROMPT_NAMES.find((each) => each === req.param('name'));
  if (!name) throw new HTTPException(404, { message: `The prompts are ${PROMPT_NAMES.join(', ')}.` });
  return name;
}
