import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';

// Nearly everything is UTF-8, so these two are loaded only when something is not. Decoding is synchronous.
const require = createRequire(import.meta.url);
const iconv = (): typeof import('iconv-lite') => require('iconv-lite');
const chardet = (): typeof import('chardet') => require('chardet');

const WESTERN = 'windows-1252';
const SAMPLE_BYTES = 16_384;
/** With more odd characters than this for each one beyond ASCII, the declared encoding is taken to be wrong. */
const MAX_ODDNESS = 0.25;
/** With fewer bytes beyond ASCII than this the detector only guesses, and Western is the better guess. */
const MIN_DETECTABLE_BYTES = 12;
/** Points of the detector's confidence (0 to 100) by which another encoding must beat Western. */
const WESTERN_HEAD_START = 5;

/** What text decoded with the wrong table is full of, and real text hardly has. */
const ODDITIES = new RegExp(
  [
    /[\uFFFD\u0080-\u009F\p{Co}\u2500-\u259F]/u,
    /(?<=[À-ɏ]{2})[À-ɏ]/u,
    /(?<=\p{L})[¡-¬¯³¶¸-¿×÷](?=\p{L})/u,
    /(?<=\p{Ll})(?![A-Z])\p{Lu}/u,
    /(?<=[a-z])[Ͱ-ۿ]|[Ͱ-ۿ](?=[a-z])/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

const UTF8_SEQUENCES = /(?:[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}){1,500}/g;

export function decodeAs(buffer: Buffer, encoding: string): string {
  if (encoding === 'utf-8') return isUtf8(buffer) ? buffer.toString('utf8') : decodeDamagedUtf8(buffer);
  // Node's own decoder comes second: some releases read windows-1252 as Latin-1, and its EUC-KR lacks most syllables.
  const library = iconv();
  const isKnown: boolean = library.encodingExists(encoding);
  return isKnown ? library.decode(buffer, encoding) : new TextDecoder(encoding).decode(buffer);
}

/** Undefined for an encoding that cannot be written. A character that the encoding lacks becomes a question mark. */
export function encodeAs(text: string, encoding: string): Buffer | undefined {
  if (encoding === 'utf-8') return Buffer.from(text);
  return iconv().encodingExists(encoding) ? iconv().encode(text, encoding) : undefined;
}

/** The encoding of bytes that are not valid UTF-8. `labels` are what they are said to be, the most authoritative first. */
export function guessEncoding(buffer: Buffer, labels: string[]): string {
  const sample = textSample(buffer);
  if (isMostlyUtf8(sample)) return 'utf-8';
  // Servers declare Latin-1 by default, so any other label that fits equally well is more likely to be right.
  const claimed = labels.flatMap(legacyEncoding).sort((a, b) => Number(a === WESTERN) - Number(b === WESTERN));
  const isPlausible = (encoding: string) => oddness(sample, encoding) <= MAX_ODDNESS;
  const [labelled] = claimed.toSorted((a, b) => oddness(sample, a) - oddness(sample, b));
  if (labelled && isPlausible(labelled)) return labelled;
  return detect(sample).find(isPlausible) ?? labelled ?? WESTERN;
}

/** The encoding that browsers take a label to mean, if it is one that bytes invalid as UTF-8 can be in. */
function legacyEncoding(label: string): string[] {
  try {
    const { encoding } = new TextDecoder(label);
    return /^(utf|iso-2022)/.test(encoding) ? [] : [encoding];
  } catch {
    return /^(ibm|cp|mac|windows|iso|euc|koi|shift)/i.test(label) && iconv().encodingExists(label) ? [label] : [];
  }
}

/** The stretches of text that hold bytes beyond ASCII: markup and addresses would pass for English. */
function textSample(buffer: Buffer): Buffer {
  let sample = '';
  for (const [stretch] of buffer.toString('latin1').matchAll(/[^<>"\n]+/g)) {
    const first = stretch.search(/[\x80-\xFF]/);
    if (first >= 0) sample += `${stretch.slice(Math.max(0, first - 200), first + SAMPLE_BYTES)} `;
    if (sample.length >= SAMPLE_BYTES) break;
  }
  return Buffer.from(sample, 'latin1');
}

function countHighBytes(latin1: string): number {
  return latin1.replace(/[^\x80-\xFF]+/g, '').length;
}

function isMostlyUtf8(sample: Buffer): boolean {
  const bytes = sample.toString('latin1');
  return countHighBytes(bytes.replace(UTF8_SEQUENCES, '')) * 3 <= countHighBytes(bytes);
}

/** UTF-8 with stray bytes, as when a Western quotation mark was pasted in or a summary was cut inside a character. */
function decodeDamagedUtf8(buffer: Buffer): string {
  return buffer.toString('latin1').replace(/[\x80-\xFF]+/g, (run) => {
    const bytes = Buffer.from(run, 'latin1');
    return isUtf8(bytes) || run.search(UTF8_SEQUENCES) >= 0 ? bytes.toString('utf8') : decodeAs(bytes, WESTERN);
  });
}

function oddness(sample: Buffer, encoding: string): number {
  const text = decodeAs(sample, encoding);
  return (text.match(ODDITIES)?.length ?? 0) / Math.max(1, text.replace(/\p{ASCII}+/gu, '').length);
}

/** Likeliest first. */
function detect(sample: Buffer): string[] {
  const guesses = chardet()
    .analyse(sample)
    .flatMap(({ name, confidence }) =>
      legacyEncoding(name).map((encoding) => ({
        encoding,
        confidence: confidence + (encoding === WESTERN ? WESTERN_HEAD_START : 0),
      })),
    )
    .sort((a, b) => b.confidence - a.confidence)
    .map(({ encoding }) => encoding);
  return countHighBytes(sample.toString('latin1')) < MIN_DETECTABLE_BYTES ? [WESTERN, ...guesses] : guesses;
}
