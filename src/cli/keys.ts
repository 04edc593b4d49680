import { stripVTControlCharacters } from 'node:util';

/** Ctrl-C and Ctrl-D, which a terminal in raw mode passes on as they are. */
const STOP_KEYS = ['\x03', '\x04'];

/** The next key, in lower case. Undefined at Ctrl-C or the end of the input. */
type NextKey = () => Promise<string | undefined>;

/** Reads single keys from a terminal or a pipe, and leaves the terminal as it was found. */
export async function withKeys<T>(work: (nextKey: NextKey) => Promise<T>): Promise<T> {
  const { stdin } = process;
  const keys = keysIn(stdin.setEncoding('utf8'));
  if (stdin.isTTY) stdin.setRawMode(true);
  try {
    return await work(async () => {
      const { value: key } = await keys.next();
      return key === undefined || STOP_KEYS.includes(key) ? undefined : key;
    });
  } finally {
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.destroy();
  }
}

async function* keysIn(input: AsyncIterable<string>): AsyncGenerator<string, undefined> {
  // An arrow key arrives as an escape and letters, which must not be taken for answers.
  for await (const chunk of input) yield* stripVTControlCharacters(chunk).replace(/\s/g, '').toLowerCase();
}
