import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';

export interface LineReader {
  /** The next line, trimmed. Undefined at Ctrl-C or the end of the input. A secret is not shown as it is typed. */
  read(prompt: string, isSecret: boolean): Promise<string | undefined>;
  close(): void;
}

/** Reads answers at a terminal, with line editing. A terminal in raw mode sends no signal, so Ctrl-C is `onInterrupt`. */
export function openLineReader(onInterrupt: () => void): LineReader {
  const { stdin, stdout } = process;
  // Keys are shown only while an open question waits: what is typed ahead, or pasted with it, may be a secret.
  let isShown = false;
  const output = new Writable({
    write(chunk, _encoding, done) {
      if (isShown) stdout.write(chunk);
      done();
    },
  });
  Object.defineProperty(output, 'columns', { get: () => stdout.columns || undefined });
  const terminal = createInterface({ input: stdin, output, terminal: true, historySize: 0 });
  const typed: string[] = [];
  let isClosed = false;
  let wake: (() => void) | undefined;
  terminal.on('line', (line) => {
    isShown = false;
    typed.push(line);
    wake?.();
  });
  terminal.on('close', () => {
    isClosed = true;
    wake?.();
  });
  terminal.on('SIGINT', () => {
    typed.length = 0;
    onInterrupt();
    terminal.close();
  });

  return {
    async read(prompt, isSecret) {
      const isEchoed = !isSecret && !isClosed && typed.length === 0;
      isShown = isEchoed;
      if (isEchoed) {
        terminal.setPrompt(prompt);
        terminal.prompt(true);
      } else stdout.write(prompt);
      if (typed.length === 0 && !isClosed) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      const line = typed.shift();
      if (!isEchoed || line === undefined) stdout.write('\n');
      return line?.trim();
    },
    close: () => terminal.close(),
  };
}
