import { shippedList } from '../../text/file.ts';
import { fold, isUnspaced, WORD } from './words.ts';

const TOKEN = new RegExp(`${WORD}|[:|?]`, 'gu');
const ENTRY_TOKEN = new RegExp(String.raw`\.\.\.|<n>|(?:${WORD})\*?|[:|?]`, 'gu');
const ENTRY_MARKS: Record<string, string> = {
  '...': '(?: [^ ]+){0,4}',
  '<n>': String.raw` \d+(?: \d{3})*`,
  '|': String.raw` \|`,
  '?': String.raw` \?`,
};

interface NameIndex {
  pattern: RegExp;
  keys: Map<string, string>;
}

const nameIndexes = new Map<string, NameIndex>();
const tables = new Map<string, Map<string, string[]>>();
const patterns = new Map<string[], RegExp>();

/** The entries of `data/editor/<name>.txt` under each key. The README there gives the format. */
export function wordTable(name: string): Map<string, string[]> {
  const known = tables.get(name);
  if (known) return known;
  const table = new Map<string, string[]>();
  for (const line of shippedList(`editor/${name}.txt`)) {
    const colon = line.indexOf(':');
    const key = line.slice(0, colon);
    table.set(key, [
      ...(table.get(key) ?? []),
      ...line
        .slice(colon + 1)
        .split(',')
        .map((entry) => entry.trim()),
    ]);
  }
  tables.set(name, table);
  return table;
}

export function isListed(name: string, key: string, word: string): boolean {
  return wordTable(name).get(key)?.includes(word) ?? false;
}

/** The phrases of a list that occur in a text, under all its keys or the given ones. A key with none is absent. */
export function findPhrases(name: string, text: string, keys?: string[]): Map<string, string[]> {
  const tokens = ` ${fold(text).match(TOKEN)?.join(' ') ?? ''} `;
  const found = new Map<string, string[]>();
  for (const key of keys ?? wordTable(name).keys()) {
    const pattern = patternOf(name, key);
    const phrases = pattern && tokens.match(pattern);
    if (phrases)
      found.set(
        key,
        phrases.map((phrase) => phrase.trim()),
      );
  }
  return found;
}

/** Whether a text has a phrase that `sentences.txt` lists under this key, for its language or for all. */
export function hasSign(key: string, text: string, language: string): boolean {
  // Norwegian pages declare either code.
  return findPhrases('sentences', text, [key, `${language === 'nb' ? 'no' : language} ${key}`]).size > 0;
}

/** Each occurrence of a list's entries as a whole name, with the same capitals and accents. The longest name wins. */
export function findNames(name: string, text: string): { key: string; name: string }[] {
  const index = nameIndexes.get(name) ?? nameIndexOf(name);
  nameIndexes.set(name, index);
  return (text.match(index.pattern) ?? []).map((found) => ({ key: index.keys.get(found) ?? '', name: found }));
}

function nameIndexOf(name: string): NameIndex {
  const keys = new Map([...wordTable(name)].flatMap(([key, entries]) => entries.map((entry) => [entry, key] as const)));
  const names = [...keys.keys()].sort((a, b) => b.length - a.length);
  const anyOf = (chosen: string[]) => chosen.map((entry) => entry.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')).join('|');
  const spaced = String.raw`(?<![\p{Script=Latin}\p{N}])(?:${anyOf(names.filter((entry) => !isUnspaced(entry)))})(?![\p{Script=Latin}\p{N}])`;
  return { keys, pattern: new RegExp([spaced, anyOf(names.filter(isUnspaced))].filter(Boolean).join('|'), 'gu') };
}

/** Compiled on first use, since one post needs the lists of one language only. */
function patternOf(name: string, key: string): RegExp | undefined {
  const entries = wordTable(name).get(key);
  if (!entries) return undefined;
  const pattern = patterns.get(entries) ?? new RegExp(`(?:${entries.map(entryPattern).join('|')})(?= )`, 'g');
  patterns.set(entries, pattern);
  return pattern;
}

function entryPattern(entry: string): string {
  const tokens = fold(entry).match(ENTRY_TOKEN) ?? [];
  const body = tokens.map((token) => ENTRY_MARKS[token] ?? ` ${token.replace('*', '[^ ]*')}`).join('');
  return `${entry.startsWith('^') ? '^' : ''}${body}${entry.endsWith('$') ? '(?= $)' : ''}`;
}
