import { type Command, InvalidArgumentError } from 'commander';
import type { Invocation } from '../invocation.ts';

/** Gets the command's arguments and then its options, and gives the exit code. */
type Handler<Args extends unknown[]> = (call: Invocation, ...args: Args) => Promise<number>;

/** A command's code is loaded only when it is run, so that `--help` costs no more than this folder. */
export function lazily<Args extends unknown[]>(load: () => Promise<Handler<Args>>): (...args: Args) => Promise<void> {
  return async function action(this: Command, ...args: Args): Promise<void> {
    const { invoke } = await import('../invocation.ts');
    process.exitCode = await invoke(this.optsWithGlobals(), async (call) => (await load())(call, ...args));
  };
}

export function positiveInteger(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(value);
}
