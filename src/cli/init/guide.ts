import { runCycle } from '../../app/run.ts';
import { changeSettings, describeSettings } from '../../config/change.ts';
import { type Configuration, loadConfiguration, type SettingSources } from '../../config/load.ts';
import type { CycleLog } from '../../cycle/cycle-log.ts';
import { InputError, messageOf } from '../../runtime/errors.ts';
import { createRedactor } from '../../runtime/secrets.ts';
import { cycleResult, describeCycle } from '../cycle-view.ts';
import { EXIT_DONE, EXIT_FAILED } from '../exit-codes.ts';
import type { Invocation } from '../invocation.ts';
import { createLog } from '../log.ts';
import { stopSignal } from '../stop-signal.ts';
import { columns, harmless, paint, wrap } from '../terminal.ts';
import { type LineReader, openLineReader } from './line-reader.ts';
import { type Answers, askEverything, type Dialogue, type Question, type Setup } from './questions.ts';
import { deskPort } from './suggestions.ts';

interface Plan extends Setup {
  /** From flags. */
  answers: Answers;
  isAsking: boolean;
  draft: boolean;
  /** How to run Skydesk in this folder. */
  command: string;
  files: { path: string; written: boolean }[];
}

/** A quiet day should not leave a new operator without a sight of a post. */
const FOR_A_SAMPLE = ['selectivity=off', 'maxAgeHours=168'];
const HELP_COLUMNS = 78;

/** Asks the questions in the current folder, saves each answer as it passes its test, and shows a draft. */
export async function guide(call: Invocation, plan: Plan): Promise<number> {
  const { sources, answers } = withLonePassword(plan);
  const interruption = new AbortController();
  const signal = AbortSignal.any([interruption.signal, stopSignal()]);
  // Reading the settings through the call has it hide the secrets that the folder holds already.
  await call.configureWith([], sources);
  const reader = plan.isAsking ? openLineReader(() => interruption.abort()) : undefined;
  signal.addEventListener('abort', () => reader?.close());
  try {
    if (plan.isNew) await choosePort(sources);
    if (reader) call.print({}, '\nEnter skips a question or takes what is in brackets. Each answer is saved at once.');
    await askEverything({ ...plan, ...dialogueAt(call, reader, signal), sources, signal }, answers);
  } catch (error) {
    if (!signal.aborted && !(error instanceof EndOfInput)) throw error;
    throw new Error(`Stopped. The answers so far are saved: run \`${plan.command} init\` to go on.`);
  } finally {
    reader?.close();
  }

  const configuration = await call.configureWith([], sources);
  if (plan.draft && !call.json) call.print({}, `\n${paint('bold', 'A first draft')} (nothing is posted)`);
  const draft = plan.draft ? await firstDraft(configuration, sources, signal) : undefined;
  call.print(
    { files: plan.files, draft: draft && { ...cycleResult(draft.cycleLog), isSample: draft.isSample } },
    [draft && describeDraft(draft), nextSteps(configuration, plan.command)]
      .filter(Boolean)
      .map((part) => `\n${part}`)
      .join('\n'),
  );
  return draft?.cycleLog.outcome === 'failed' ? EXIT_FAILED : EXIT_DONE;
}

/** A password in the environment with no handle beside it is not yet valid as a setting, so it counts as an answer. */
function withLonePassword({ sources, answers }: Plan): Pick<Plan, 'sources' | 'answers'> {
  const { BLUESKY_APP_PASSWORD: appPassword, ...env } = sources.env;
  if (!appPassword || env.BLUESKY_HANDLE) return { sources, answers };
  return { sources: { ...sources, env }, answers: { appPassword, ...answers } };
}

async function choosePort(sources: SettingSources): Promise<void> {
  if ((await describeSettings(sources)).stateOf('port').origin !== 'default') return;
  const { host } = (await loadConfiguration(sources)).settings;
  await changeSettings(sources, { port: await deskPort(process.cwd(), host) });
}

class EndOfInput extends Error {}

function dialogueAt(
  call: Invocation,
  reader: LineReader | undefined,
  signal: AbortSignal,
): Pick<Dialogue, 'ask' | 'say' | 'fail' | 'isAsking'> {
  const secrets: string[] = [];
  const hidden = (text: string) => createRedactor(secrets)(text);
  function say(text: string): void {
    if (!call.json) call.print({}, hidden(text).replace(/^/gm, '  '));
  }

  function fail(problem: string): void {
    signal.throwIfAborted();
    if (!reader) throw new InputError(hidden(problem));
    say(paint('yellow', problem));
  }

  async function read({ title, help, usual, isSecret = false }: Question, isFirst: boolean): Promise<string> {
    if (!reader) return '';
    if (isFirst) call.print({}, `\n${paint('bold', title)}\n${paint('dim', wrap(help, HELP_COLUMNS).join('\n'))}`);
    const line = await reader.read(harmless(`${usual ? `[${usual}] ` : ''}> `), isSecret);
    if (line === undefined) throw new EndOfInput();
    return line;
  }

  async function ask(question: Question, accept: (answer: string) => Promise<void>): Promise<void> {
    let { flag } = question;
    for (let asked = 0; ; flag = undefined) {
      signal.throwIfAborted();
      const answer = flag ?? (await read(question, asked++ === 0));
      if (question.isSecret) secrets.push(answer);
      try {
        return await accept(answer.trim());
      } catch (error) {
        fail(messageOf(error));
      }
    }
  }
  return { ask, say, fail, isAsking: reader !== undefined };
}

interface Draft {
  cycleLog: CycleLog;
  /** The settings as they are would post nothing just now. */
  isSample: boolean;
}

async function firstDraft(configuration: Configuration, sources: SettingSources, signal: AbortSignal): Promise<Draft> {
  const options = { log: await createLog(configuration), dryRun: true, signal };
  const cycleLog = await runCycle(configuration, options);
  if (cycleLog.outcome !== 'nothing-to-post') return { cycleLog, isSample: false };
  const sample = await runCycle(await loadConfiguration({ ...sources, assignments: FOR_A_SAMPLE }), options);
  return sample.post ? { cycleLog: sample, isSample: true } : { cycleLog, isSample: false };
}

function describeDraft({ cycleLog, isSample }: Draft): string {
  const sample = 'Nothing is fresh and important enough to post just now. This is the best of the past week.';
  const none =
    'With nothing on its beat the bot stays silent. More sources, or keywords at the desk, give it more to choose from.';
  const note = isSample ? sample : cycleLog.outcome === 'nothing-to-post' && none;
  return [describeCycle(cycleLog), note].filter(Boolean).join('\n\n');
}

function nextSteps({ settings }: Configuration, command: string): string {
  const steps = settings.blueskyHandle
    ? [
        ['label-as-bot', 'marks the profile as automated, as Bluesky asks'],
        ['start', `posts as ${settings.blueskyHandle} from now on, and serves the desk on port ${settings.port}`],
      ]
    : [
        ['init', 'adds the Bluesky login. Until then, nothing is posted'],
        ['start', `makes drafts on a schedule, and serves the desk on port ${settings.port}`],
      ];
  return `Next:\n${columns(steps.map(([name, effect = '']) => [`  ${command} ${name}`, effect]))}`;
}
