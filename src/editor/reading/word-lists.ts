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
const patterns = new Map<string, Map<string, RegExp>>();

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

/** The phrases of a list that occur in a text, under their keys. A key with none is absent. */
export function findPhrases(name: string, text: string): Map<string, string[]> {
  const tokens = ` ${fold(text).match(TOKEN)?.join(' ') ?? ''} `;
  const found = new Map<string, string[]>();
  for (const [key, pattern] of patternsOf(name)) {
    const phrases = tokens.match(pattern);
    if (phrases)
      found.set(
        key,
        phrases.map((phrase) => phrase.trim()),
      );
  }
  return found;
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

function patternsOf(name: string): Map<string, RegExp> {
  const compiled =
    patterns.get(name) ??
    new Map(
      [...wordTable(name)].map(([key, entries]) => [
        key,
        new RegExp(`(?:${entries.map(entryPattern).join('|')})(?= )`, 'g'),
      ]),
    );
  patterns.set(name, compiled);
  return compiled;
}

function entryPattern(entry: string): string {
  const tokens = fold(entry).match(ENTRY_TOKEN) ?? [];
  const body = tokens.map((token) => ENTRY_MARKS[token] ?? ` ${token.replace('*', '[^ ]*')}`).join('');
  return `${entry.startsWith('^') ? '^' : ''}${body}${entry.endsWith('$') ? '(?= $)' : ''}`;
}
