import { vi } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import { LOOPBACK_DEFAULTS, withJson } from './command-line.ts';

const SIGNALS = ['SIGTERM', 'SIGINT'];
let isRunning = false;

/**
 * As `skydesk`, but in this process, without the cost of loading the product. The command borrows the process's folder,
 * environment and output, so only one runs at a time. It shows nothing of the build, of signals, of a flag that the
 * parser refuses, or of whether a process would end, so each command also has a test that uses `skydesk`.
 */
export async function command(args, { cwd, env = {} }) {
  if (isRunning) throw new Error('Commands that run at the same time need processes of their own: use `skydesk`.');
  isRunning = true;
  const usual = { cwd: process.cwd(), env: process.env, listeners: SIGNALS.flatMap((name) => process.listeners(name)) };
  const output = { stdout: '', stderr: '' };
  const spies = Object.keys(output).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text, ...rest) => {
      output[stream] += text;
      rest.find((parameter) => typeof parameter === 'function')?.();
      return true;
    }),
  );
  try {
    process.env = { PATH: usual.env.PATH, HOME: usual.env.HOME, ...LOOPBACK_DEFAULTS, ...env };
    process.chdir(cwd);
    await createProgram().parseAsync(args, { from: 'user' });
    return withJson(args, { code: process.exitCode, ...output });
  } finally {
    for (const spy of spies) spy.mockRestore();
    for (const name of SIGNALS) {
      for (const listener of process.listeners(name))
        if (!usual.listeners.includes(listener)) process.off(name, listener);
    }
    Object.assign(process, { env: usual.env, exitCode: undefined });
    process.chdir(usual.cwd);
    isRunning = false;
  }
}
