import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { onTestFinished } from 'vitest';
import { LOOPBACK_DEFAULTS, MAIN, PRELOAD } from './command-line.ts';

/** The built command line on a real pseudo-terminal, which util-linux's `script` provides. */
export function atTerminal(args, { cwd, env = {} }) {
  const { PATH, HOME } = process.env;
  const command = [process.execPath, ...PRELOAD, MAIN, ...args].map((word) => `'${word}'`).join(' ');
  const child = spawn('script', ['-qefc', `exec ${command}`, '/dev/null'], {
    cwd,
    env: { PATH, HOME, TERM: 'xterm', ...LOOPBACK_DEFAULTS, ...env },
  });
  onTestFinished(() => child.kill('SIGKILL'));
  let output = '';
  let answeredAt = 0;
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output += text;
  });
  const screen = (from = 0) => stripVTControlCharacters(output.slice(from)).replaceAll('\r', '');
  const done = once(child, 'close').then(([code]) => ({ code, screen: screen() }));
  return {
    done,
    /** Waits for `words` and then a prompt, and types the keys. */
    async answer(words, keys) {
      while (!screen(answeredAt).includes('\n') || !screen(answeredAt).endsWith('> ')) {
        if ((await Promise.race([once(child.stdout, 'data'), done])).screen !== undefined) break;
      }
      if (!screen(answeredAt).includes(words)) throw new Error(`"${words}" was not shown:\n${screen()}`);
      answeredAt = output.length;
      child.stdin.write(keys);
    },
  };
}
