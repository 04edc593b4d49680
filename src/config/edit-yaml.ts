import { isDeepStrictEqual } from 'node:util';
import {
  type Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  parseDocument,
  Scalar,
  type YAMLSeq,
} from 'yaml';

/** Whether a key in the file, however it is spelt, is the one to change. */
type IsKey = (name: string) => boolean;

/**
 * The YAML text with one top-level key set, or removed if the value is undefined. The library keeps comments but lays
 * the whole document out afresh, so only the key's own lines are taken from its output, and the rest stay as typed.
 */
export function withYamlValue(source: string, key: string, value: unknown, isKey: IsKey): string {
  const document: Document = parseDocument(source);
  const pairs = pairsOf(document, isKey);
  const spans = pairs.map((pair) => spanOf(pair, source));
  const last = pairs.at(-1);
  // The library gives a key with no value all the comments under it too. Those stay where they are.
  if (isScalar(last?.value) && last.value.source === '') {
    last.value.comment = /#(.*)/.exec(source.slice(...spanOf(last, source)))?.[1];
  }
  let leftComments = '';
  if (value === undefined) for (const pair of pairs) document.delete(pair.key);
  else if (isSeq(last?.value) && Array.isArray(value) && value.length > 0)
    leftComments = changeList(last.value, value, document);
  else if (last) last.value = nodeFor(value, last.value, document);
  else {
    if (!isMap(document.contents)) document.contents = document.createNode({});
    document.set(key, nodeFor(value, undefined, document));
  }
  const indentSeq = !/^- /m.test(source);
  const whole = document.toString({
    lineWidth: 0,
    doubleQuotedAsJSON: true,
    flowCollectionPadding: false,
    indentSeq,
    verifyAliasOrder: false,
  });
  if (isMap(document.contents) && document.contents.flow) return whole;
  const [written] = pairsOf(parseDocument(whole), isKey).slice(-1);
  const lines = written ? whole.slice(...spanOf(written, whole)) + leftComments : '';

  const text = source === '' || source.endsWith('\n') ? source : `${source}\n`;
  const splice = (into: string, [from, to]: Span): string => into.slice(0, from) + lines + into.slice(to);
  const edits =
    value === undefined
      ? [spans.reduceRight(splice, text)]
      : (last ? spans.slice(-1) : placesForNewKey(text, isKey)).map((span) => splice(text, span));
  // A file whose lines cannot be changed one by one, such as one that is all indented, is written whole.
  return edits.find((edit) => meansTheSame(edit, whole)) ?? whole;
}

type Span = [from: number, to: number];

function pairsOf({ contents }: Document, isKey: IsKey): Pair[] {
  return isMap(contents) ? contents.items.filter(({ key }) => isKey(String(key))) : [];
}

/** The whole lines that a key and its value stand on. */
function spanOf({ key, value }: Pair, source: string): Span {
  const [from = 0, keyEnd = 0] = (isNode(key) && key.range) || [];
  const lastNode = isSeq(value) && !value.flow ? value.items.at(-1) : value;
  const [, valueEnd = keyEnd] = (isNode(lastNode) && lastNode.range) || [];
  const lineEnd = source.indexOf('\n', source.slice(0, valueEnd).trimEnd().length);
  return [source.lastIndexOf('\n', from) + 1, lineEnd < 0 ? source.length : lineEnd + 1];
}

/** Under the comment that shows an example of the key, or else at the end. */
function placesForNewKey(text: string, isKey: IsKey): Span[] {
  const examples = [...text.matchAll(/^# ?([\w-]+):.*\n/gm)].filter(([, name = '']) => isKey(name));
  return [...examples.map(({ index, 0: line }) => index + line.length), text.length].map((at) => [at, at]);
}

/**
 * Changes a list in place, so that the entries that stay keep their comments, and an entry that takes another's place
 * inherits them. The comment lines above one that goes pass to the next. Gives those that no entry is left to take.
 */
function changeList(list: YAMLSeq, entries: unknown[], document: Document): string {
  const old = list.items.filter(isNode);
  const kept = entries.map((entry) => old.find((item) => isDeepStrictEqual(item.toJS(document), entry)));
  const gone = new Set(old.filter((item) => !kept.includes(item)));
  const replaced = old.map((item, place) => entries.length === old.length && !kept[place] && gone.delete(item));
  let heading = '';
  let spaceBefore = false;
  for (const item of old) {
    heading = [heading, item.commentBefore].filter(Boolean).join('\n');
    spaceBefore ||= item.spaceBefore ?? false;
    if (gone.has(item)) continue;
    Object.assign(item, { commentBefore: heading, spaceBefore });
    [heading, spaceBefore] = ['', false];
  }
  list.items = entries.map((entry, place) => {
    const { commentBefore, spaceBefore, comment } = (replaced[place] && old[place]) || {};
    const fresh = document.createNode(entry);
    const comments = isScalar(fresh) ? { commentBefore, comment } : { commentBefore: joined(commentBefore, comment) };
    return kept[place] ?? Object.assign(nodeFor(entry, undefined, document), { spaceBefore }, comments);
  });
  return heading && `${heading.replace(/^(?=.)/gm, '  #')}\n`;
}

/** With no space after its #, a comment beside a plain value could be read as a hashtag. */
function joined(...comments: (string | null | undefined)[]): string | undefined {
  return (
    comments
      .filter(Boolean)
      .join('\n')
      .replace(/^(?=\S)/, ' ') || undefined
  );
}

/** A node for the value, with the comments of the one that it replaces. */
function nodeFor(value: unknown, old: unknown, document: Document): Node {
  const node = document.createNode(value);
  // In quotes, a # or a line break cannot be taken for anything else.
  if (isScalar(node) && typeof value === 'string' && /[#\n]|[^\S ]|^\p{P}/u.test(value))
    node.type = Scalar.QUOTE_DOUBLE;
  if (!isNode(old)) return node;
  const isBlock = isCollection(node) && node.items.length > 0;
  const comment = joined(old.commentBefore, old.comment);
  return Object.assign(node, isBlock ? { commentBefore: comment } : { comment });
}

function meansTheSame(edit: string, whole: string): boolean {
  const [edited, wanted] = [parseDocument(edit), parseDocument(whole)];
  try {
    return edited.errors.length === 0 && isDeepStrictEqual(edited.toJS() ?? {}, wanted.toJS() ?? {});
  } catch {
    return false;
  }
}
