import { type Configuration, loadConfiguration, type SettingSources } from '../config/load.ts';
import { InputError, messageOf } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';
import { createRedactor, type Redact, redactDeep } from '../runtime/secrets.ts';
import { EXIT_BAD_INPUT, EXIT_FAILED } from './exit-codes.ts';
import { createLog } from './log.ts';
import { harmless, paint } from './terminal.ts';

interface GlobalOptions {
  json?: boolean;
  dir?: string;
  config?: string;
  feeds?: string;
  stateDir?: string;
  promptsDir?: string;
  set?: string[];
}

/** One use of the command line: what a command needs in order to read its settings and to answer. */
export interface Invocation {
  json: boolean;
  /** Where the settings are read from, for a command that changes them. */
  sources: SettingSources;
  /** The flags that make another process read the same settings. */
  settingFlags: string[];
  configure(): Promise<Configuration & { log: Log }>;
  /** The same settings with these `key=value` changes, to compare them with; or those of other `sources`. */
  configureWith(changes: string[], sources?: SettingSources): Promise<Configuration>;
  /** Prints `data` as one line of JSON with --json, and otherwise the text for a person. */
  print(data: unknown, text: string | (() => string)): void;
}

export async function invoke(options: GlobalOptions, handle: (call: Invocation) => Promise<number>): Promise<number> {
  const { json = false, config: configFile, feeds, stateDir, promptsDir } = options;
  const named = Object.entries({ feeds, stateDir, promptsDir }).filter(([, value]) => value !== undefined);
  const assignments = [...(options.set ?? []), ...named.map(([key, value]) => `${key}=${value}`)];
  let redact: Redact = createRedactor([]);
  let hasPrinted = false;

  const call: Invocation = {
    json,
    sources: { assignments, configFile, env: process.env, folder: '.' },
    settingFlags: [...(configFile ? [`--config=${configFile}`] : []), ...assignments.map((entry) => `--set=${entry}`)],
    async configure() {
      const configuration = await call.configureWith([]);
      return { ...configuration, log: await createLog(configuration) };
    },
    async configureWith(changes, from = call.sources) {
      const sources = { ...from, assignments: [...from.assignments, ...changes] };
      const [configuration, earlier] = [await loadConfiguration(sources), redact];
      redact = (text) => configuration.redact(earlier(text));
      return configuration;
    },
    print(data, text) {
      hasPrinted = true;
      const output = json
        ? JSON.stringify(redactDeep(data, redact))
        : redact(harmless(typeof text === 'string' ? text : text()));
      if (output) process.stdout.write(`${output}\n`);
    },
  };

  try {
    if (options.dir) enterFolder(options.dir);
    return await handle(call);
  } catch (error) {
    const message = redact(messageOf(error));
    if (json && !hasPrinted) call.print({ error: message }, '');
    process.stderr.write(`${paint('red', 'error:', process.stderr)} ${harmless(message)}\n`);
    return exitCodeFor(error);
  }
}

function exitCodeFor(error: unknown): number {
  return error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILED;
}

function enterFolder(folder: string): void {
  try {
    process.chdir(folder);
  } catch (error) {
    throw new InputError(`--dir ${folder} is not a folder that can be entered.`, { cause: error });
  }
}
