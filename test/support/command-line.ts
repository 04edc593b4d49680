import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Nothing listens on the discard port, so a setting that a test leaves out cannot reach a live service. */
const NOWHERE = 'http://127.0.0.1:9';
export const LOOPBACK_DEFAULTS = {
  SKYDESK_FEEDS: `${NOWHERE}/feed.xml`,
  GEMINI_BASE_URL: NOWHERE,
  BLUESKY_SERVICE: NOWHERE,
};

/** Starts the built command line with only the given environment. `done` gives its exit code and output. */
export function launch(args, { cwd, env = {}, nodeFlags = [] }) {
  const { PATH, HOME } = process.env;
  const child = spawn(process.execPath, [...nodeFlags, MAIN, ...args], {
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

/** Runs it to the end. With --json, `lines` holds each line of standard output, parsed, and `json` the first. */
export async function skydesk(args, options) {
  const result = await launch(args, options).done;
  if (!args.includes('--json')) return result;
  const lines = result.stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  return { ...result, lines, json: lines[0] };
}
