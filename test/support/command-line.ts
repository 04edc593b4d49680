import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { NOWHERE } from './nowhere.ts';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Node's flags for what preload.ts loads into a test. The command line passes them on to its own processes. */
export const PRELOAD = ['stay-local.cjs', 'cheap-hashes.cjs'].map(
  (file) => `--require=${fileURLToPath(new URL(file, import.meta.url))}`,
);

/** So that a setting that a test leaves out cannot reach a live service. */
export const LOOPBACK_DEFAULTS = {
  SKYDESK_FEEDS: `http://${NOWHERE}/feed.xml`,
  GEMINI_BASE_URL: `http://${NOWHERE}`,
  BLUESKY_SERVICE: `http://${NOWHERE}`,
  SKYDESK_PLC_URL: `http://${NOWHERE}`,
};

/** Starts the built command line with only the given environment. `done` gives its exit code and output. */
export function launch(args, { cwd, env = {}, nodeFlags = [] }) {
  const { PATH, HOME } = process.env;
  const child = spawn(process.execPath, [...PRELOAD, ...nodeFlags, MAIN, ...args], {
    cwd,
    env: { PATH, HOME, ...LOOPBACK_DEFAULTS, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  const done = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
  return { child, output, done };
}

/** Runs it to the end. */
export async function skydesk(args, options) {
  return withJson(args, await launch(args, options).done);
}

/** With --json, `lines` holds each line of standard output, parsed, and `json` the first. */
export function withJson(args, result) {
  if (!args.includes('--json')) return result;
  const lines = result.stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  return { ...result, lines, json: lines[0] };
}
