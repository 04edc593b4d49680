import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { httpClientFor } from '../../app/services.ts';
import { type FindDeps, findSource } from '../../collect/find-source.ts';
import { searchTitle } from '../../collect/news-search.ts';
import { addSource, openOwnList } from '../../collect/own-list.ts';
import { type FeedSource, feedAddress, readSourceList } from '../../collect/source-list.ts';
import { changeEnvFile, changeSettings, describeSettings } from '../../config/change.ts';
import { typedEntries } from '../../config/feed-entries.ts';
import { type Configuration, loadConfiguration, type SettingSources } from '../../config/load.ts';
import { languageNamed, nameOfLanguage, timeZoneNamed } from '../../config/names.ts';
import { type SettingKey, variableOf } from '../../config/schema.ts';
import { InputError, messageOf } from '../../runtime/errors.ts';
import { shownAddress } from '../../runtime/feed-secrets.ts';
import { counted } from '../../text/phrasing.ts';
import { checkGeminiKey, checkHandle, checkLogin } from './logins.ts';
import { saveSources, starterList } from './save.ts';
import { likelyTimeZone } from './suggestions.ts';

/** The answers that flags give. */
export interface Answers {
  beat?: string;
  language?: string;
  source?: string[];
  onBeat?: string | true;
  timeZone?: string;
  handle?: string;
  appPassword?: string;
  geminiKey?: string;
}

export interface Question {
  title: string;
  help: string;
  /** What Enter stands for, to show in brackets. */
  usual?: string;
  isSecret?: boolean;
  /** The first answer, so that the question is asked only if it fails. */
  flag?: string;
}

/** The folder that is being set up, which is the working directory. */
export interface Setup {
  sources: SettingSources;
  /** Where the command was typed, and so where a path in an answer starts. */
  shellFolder: string;
  /** Its YAML file has just been written. */
  isNew: boolean;
  /** Settings that --set and --feeds have answered already. */
  given: Set<SettingKey>;
}

export interface Dialogue extends Setup {
  signal: AbortSignal;
  /** Whether there is someone to ask. If not, a question with no flag is skipped, and a wrong answer is an error. */
  isAsking: boolean;
  /** Asks until `accept` does not throw. It gets '' for a question that is skipped. */
  ask(question: Question, accept: (answer: string) => Promise<void>): Promise<void>;
  say(text: string): void;
  /** Tells of a wrong answer. */
  fail(problem: string): void;
}

/** A longer list is not gone through one by one. */
const MAX_NUMBERED_SOURCES = 30;
/** An answer that declines. Taken for a source, it would become a search for that word. */
const NO = /^(?:n|no|none|skip)?$/i;
const APP_PASSWORD = /^[a-z\d]{4}(?:-[a-z\d]{4}){3}$/;

/** Eight questions at most. Each shows what is set already, so a second run goes on where the first one stopped. */
export async function askEverything(dialogue: Dialogue, answers: Answers): Promise<void> {
  if (await isOpen(dialogue, 'beat', answers.beat)) await askBeat(dialogue, answers);
  if (await isOpen(dialogue, 'language', answers.language)) await askLanguage(dialogue, answers);
  if (!dialogue.given.has('feeds') || answers.source) await askSources(dialogue, answers);
  await askOnBeat(dialogue, answers);
  if (await isOpen(dialogue, 'timeZone', answers.timeZone)) await askTimeZone(dialogue, answers);
  if (await isOpen(dialogue, 'blueskyHandle', answers.handle)) await askLogin(dialogue, answers);
  if (await isOpen(dialogue, 'geminiApiKey', answers.geminiKey)) await askGeminiKey(dialogue, answers);
}

/** Whether an answer would take effect. If not, this says why. */
async function isOpen(dialogue: Dialogue, key: SettingKey, flag: string | undefined): Promise<boolean> {
  if (flag === undefined && dialogue.given.has(key)) return false;
  const { origin, locked } = (await describeSettings(dialogue.sources)).stateOf(key);
  const isForEnvFile = key === 'blueskyHandle' || key === 'geminiApiKey';
  const inEnvironment =
    origin === 'environment' && `${variableOf(key)} is set in the environment, which wins over .env.`;
  const reason = isForEnvFile ? inEnvironment : locked;
  if (reason && flag !== undefined) dialogue.fail(reason);
  else if (reason) dialogue.say(reason);
  return !reason;
}

async function askBeat({ ask, sources }: Dialogue, answers: Answers): Promise<void> {
  const { settings } = await loadConfiguration(sources);
  const question = {
    title: 'What is the account about?',
    help: 'One sentence, in the language of its sources, such as "Climate change and clean energy". With none, it posts general news.',
    usual: settings.beat,
    flag: answers.beat,
  };
  await ask(question, async (beat) => {
    if (beat) await changeSettings(sources, { beat });
  });
}

async function askLanguage({ ask, say, sources }: Dialogue, answers: Answers): Promise<void> {
  const { settings } = await loadConfiguration(sources);
  const question = {
    title: 'Which language does it post in?',
    help: 'A name or a code, such as German, de or pt-BR.',
    usual: settings.language,
    flag: answers.language,
  };
  await ask(question, async (answer) => {
    if (!answer) return;
    const language = languageNamed(answer);
    if (!language) throw new InputError(`"${answer}" is not a known language. Give its code, such as de or pt-BR.`);
    await changeSettings(sources, { language });
    say(`It posts in ${nameOfLanguage(language)}.`);
  });
}

async function askSources(dialogue: Dialogue, { source: flagged }: Answers): Promise<void> {
  const { ask, say, sources } = dialogue;
  const list = await openOwnList(sources).catch(() => undefined);
  if (list?.fixed) return flagged ? dialogue.fail(list.fixed) : say(list.fixed);
  const isShipped = list?.isShipped || (await starterList(sources)) !== undefined;
  const question = {
    title: 'Where should it look for news?',
    help:
      'Home pages, feeds, an OPML file or phrases to search Google News for, separated by commas. ' +
      (isShipped
        ? 'With none, it reads the shipped feeds: world news, in English.'
        : `They are added to the ${counted(list?.sources.length ?? 0, 'source')} that it has.`),
    flag: flagged?.join('\n'),
  };
  await ask(question, async (answer) => {
    const problems: string[] = [];
    for (const written of sourcesIn(answer)) {
      const found = await sourcesFor(written, dialogue);
      dialogue.signal.throwIfAborted();
      if (typeof found === 'string') problems.push(found);
      else await saveSources(sources, found);
    }
    const advice = dialogue.isAsking ? ['Give others in their place, or press Enter to go on.'] : [];
    if (problems.length > 0) throw new InputError([...problems, ...advice].join('\n'));
  });
}

/** Addresses may also be separated by spaces, which the words of a phrase are not. */
export function sourcesIn(answer: string): string[] {
  if (NO.test(answer)) return [];
  return typedEntries(answer)
    .map(String)
    .flatMap((entry) => (entry.split(/\s+/).every(feedAddress) ? entry.split(/\s+/) : entry));
}

/** The feeds that one entry stands for, or why it has none. */
async function sourcesFor(written: string, dialogue: Dialogue): Promise<FeedSource[] | string> {
  const path = resolve(dialogue.shellFolder, written);
  if (existsSync(path) && statSync(path).isFile()) {
    const listed = await readSourceList(path);
    dialogue.say(`${written} lists ${counted(listed.length, 'feed')}.`);
    return listed;
  }
  const found = await withFindDeps(dialogue, (deps) => findSource(written, deps));
  if (found.kind === 'none') return found.reason;
  dialogue.say(found.summary);
  return [found.source];
}

async function withFindDeps<T>({ sources, signal }: Dialogue, work: (deps: FindDeps) => Promise<T>): Promise<T> {
  const configuration = await loadConfiguration(sources);
  const http = httpClientFor(configuration, signal);
  return work({ http, clock: Date.now, settings: configuration.settings }).finally(() => http.close());
}

async function askOnBeat(dialogue: Dialogue, { onBeat: flagged }: Answers): Promise<void> {
  const { sources } = dialogue;
  const { settings } = await loadConfiguration(sources);
  const list = await openOwnList(sources);
  if (!settings.beat || list.isShipped || list.fixed || (await starterList(sources))) {
    return flagged
      ? dialogue.fail('--on-beat needs a beat, and sources of your own in a list that can be changed.')
      : undefined;
  }
  if (!flagged && list.sources.every(({ onBeat }) => onBeat)) return;
  const numbered = list.sources.map(
    ({ url, onBeat }, at) => `${at + 1}. ${searchTitle(url) ?? shownAddress(url)}${onBeat ? ' (marked)' : ''}`,
  );
  const question = {
    title: [
      'Is everything that these sources publish on the beat?',
      ...(numbered.length > MAX_NUMBERED_SOURCES ? [] : numbered),
    ].join('\n  '),
    help: "Say yes for a specialist site, or for a city's own paper, whose reports seldom name the city. Say no for general news sites. Or give the numbers of the sources for which it is true.",
    usual: 'no',
    flag: flagged === true ? 'yes' : flagged,
  };
  await dialogue.ask(question, async (answer) => {
    const chosen = chosenFrom(list.sources, answer);
    for (const { url } of chosen) {
      await withFindDeps(dialogue, (deps) => addSource(sources, url, { ...deps, onBeat: true }));
    }
    if (chosen.length > 0) dialogue.say(`Marked ${counted(chosen.length, 'source')} as wholly on the beat.`);
  });
}

export function chosenFrom<T>(choices: T[], answer: string): T[] {
  if (/^(?:y|yes|all)$/i.test(answer)) return choices;
  if (NO.test(answer)) return [];
  return answer
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((number) => {
      const choice = choices[Number(number) - 1];
      if (choice === undefined) throw new InputError(`Answer yes, no, or numbers from 1 to ${choices.length}.`);
      return choice;
    });
}

async function askTimeZone({ ask, say, sources, isNew, isAsking }: Dialogue, answers: Answers): Promise<void> {
  const { language, timeZone: current } = (await loadConfiguration(sources)).settings;
  const machineZone = new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';
  // The starter file says UTC. An older file that says so is changed only in the operator's sight.
  const usual = current === 'UTC' && (isNew || isAsking) ? likelyTimeZone(language, machineZone) : current;
  const question = {
    title: 'Which time zone are its readers in?',
    help: 'For the schedule, quiet hours and daily limits. Such as Europe/Berlin or New York.',
    usual,
    flag: answers.timeZone,
  };
  await ask(question, async (answer) => {
    const { settings } = await changeSettings(sources, { timeZone: answer ? timeZoneNamed(answer) : usual });
    say(`Its time zone is ${settings.timeZone}.`);
  });
}

/** A failed login may be the fault of either answer, so both are asked again. They are saved together or not at all. */
async function askLogin(dialogue: Dialogue, answers: Answers): Promise<void> {
  const { ask, say, sources, signal } = dialogue;
  const { settings } = await loadConfiguration(sources);
  let { handle: handleFlag, appPassword: passwordFlag } = answers;
  let handle = settings.blueskyHandle;
  for (; ; [handleFlag, passwordFlag] = [undefined, undefined]) {
    const handleQuestion = {
      title: 'Which Bluesky account does it post to?',
      help: 'Its handle, or the link to its profile. Without one, nothing is posted.',
      usual: handle,
      flag: handleFlag,
    };
    await ask(handleQuestion, async (answer) => {
      if (answer) handle = await checkHandle(answer, await loadConfiguration(sources), signal);
    });
    if (!handle)
      return passwordFlag === undefined || dialogue.isAsking
        ? undefined
        : dialogue.fail('An app password needs --handle.');

    let password = '';
    const isSaved = handle === settings.blueskyHandle;
    const passwordQuestion = {
      title: `What is the app password of ${handle}?`,
      help: 'Make one in Bluesky, under Settings, Privacy and security, App passwords. It is hidden as you type, and kept only in .env.',
      usual: isSaved ? 'the saved one' : undefined,
      isSecret: true,
      flag: passwordFlag,
    };
    await ask(passwordQuestion, async (answer) => {
      password = answer;
    });
    if (!password) {
      if (isSaved) return;
      return dialogue.isAsking
        ? say(`Without its password, ${handle} is not saved.`)
        : dialogue.fail('--handle needs --app-password.');
    }
    const login = { blueskyHandle: handle, blueskyAppPassword: password };
    try {
      say(`Logged in as ${await checkLogin(await configuredWith(sources, login), signal)}.`);
    } catch (error) {
      dialogue.fail(messageOf(error));
      continue;
    }
    await changeEnvFile(sources.folder, login);
    if (!APP_PASSWORD.test(password)) say("That looks like the account's main password. An app password is safer.");
    return;
  }
}

async function askGeminiKey({ ask, say, sources, signal }: Dialogue, answers: Answers): Promise<void> {
  const { settings } = await loadConfiguration(sources);
  const question = {
    title: 'What is your Gemini API key?',
    help: 'Get one at https://aistudio.google.com/apikey. It is hidden as you type, and kept only in .env. Without one, the built-in editor chooses and writes, and does not translate.',
    usual: settings.geminiApiKey && 'the saved one',
    isSecret: true,
    flag: answers.geminiKey,
  };
  await ask(question, async (geminiApiKey) => {
    if (!geminiApiKey) return;
    say(await checkGeminiKey(await configuredWith(sources, { geminiApiKey }), signal));
    await changeEnvFile(sources.folder, { geminiApiKey });
  });
}

/** The configuration as it would be with these values, to test them before they are saved. */
function configuredWith(sources: SettingSources, values: Partial<Record<SettingKey, string>>): Promise<Configuration> {
  return loadConfiguration({
    ...sources,
    assignments: Object.entries(values).map(([key, value]) => `${key}=${value}`),
  });
}
