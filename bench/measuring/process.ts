import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { LOOPBACK_DEFAULTS } from '../../test/support/command-line.ts';

const REPORT_USAGE = join(import.meta.dirname, 'report-usage.cjs');

/**
 * Runs Node to the end, and throws unless it exits with 0. Gives its output, seconds of `wall` and `cpu` time, and
 * peak `megabytes`. CPU and memory cover all of its threads, and none of its children, such as a browser.
 */
export async function measureProcess(args, { cwd, env = {} }) {
  const { PATH, HOME } = process.env;
  const startedAt = performance.now();
  const child = spawn(process.execPath, ['--require', REPORT_USAGE, ...args], {
    cwd,
    env: { PATH, HOME, ...LOOPBACK_DEFAULTS, ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const [[code], stdout, stderr, usage] = await Promise.all([once(child, 'exit'), ...child.stdio.slice(1).map(text)]);
  const wall = (performance.now() - startedAt) / 1000;
  assert.equal(code, 0, `node ${args.slice(0, 2).join(' ')} failed.\n${stderr}`);
  return { wall, ...JSON.parse(usage), stdout, stderr };
}

/** One of the plain scripts that Skydesk is compared with. */
export function baselineScript(name) {
  return join(import.meta.dirname, '../baseline', name);
}

export async function withFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), 'skydesk-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
