import { isDeepStrictEqual } from 'node:util';
import { encodeXML } from 'entities/escape';
import { feedEntry } from '../config/feed-entries.ts';
import { InputError } from '../runtime/errors.ts';
import { groupedBy } from '../runtime/grouped-by.ts';
import {
  addressAttribute,
  allOutlines,
  readOutlines,
  type Span,
  UNTITLED_FOLDER,
  valueSpan,
  withoutComments,
} from './opml.ts';
import { type FeedSource, isMarkup, listedIn, sourceLine, topicName } from './source-list.ts';
import { namedSource } from './sources.ts';

// One edit, made in each of the three forms of a list. Whatever it does not concern stays as it was typed.

export interface ListEdit {
  /** Gives what is to stand in a listed source's place, or undefined to remove it. */
  revise(source: FeedSource): FeedSource | undefined;
  additions: FeedSource[];
}

interface Revision {
  before: FeedSource & { line: number };
  after: FeedSource | undefined;
}

const EMPTY_OPML = `<?xml version="1.0" encoding="UTF-8"?>
<opml version="2.0">
  <head><title>Feeds</title></head>
  <body>
  </body>
</opml>
`;

/** The text of a text list or an OPML file after the edit. It is read back first, and refused if it says anything else. */
export function editedList(original: string, path: string, edit: ListEdit): string {
  const text = original.trim() === '' && /\.(?:opml|xml)$/i.test(path) ? EMPTY_OPML : original;
  const revisions = listedIn(text, path).map((before) => ({ before, after: edit.revise(before) }));
  const kept = revisions.flatMap(({ after }) => after ?? []);
  const additions = notAmong(kept, edit.additions);
  const edited = isMarkup(text) ? editedOpml(text, revisions, additions) : editedLines(text, revisions, additions);
  const meaning = (sources: FeedSource[]) => sources.map(sourceLine).sort();
  if (isDeepStrictEqual(meaning(listedIn(edited, path)), meaning([...kept, ...additions]))) return edited;
  throw new InputError(`${path} would not read back as intended, so it was left as it is. Make this change by hand.`);
}

/** The entries of the YAML file's `feeds` setting after the edit. Those that name a list are left alone. */
export function editedEntries(entries: unknown[], { revise, additions }: ListEdit): unknown[] {
  const listed: FeedSource[] = [];
  const kept = entries.flatMap((entry) => {
    const before = namedSource(feedEntry.parse(entry));
    if (!before) return [entry];
    const after = revise(before);
    if (!after) return [];
    listed.push(after);
    return [isChanged(before, after) ? yamlEntry(after) : entry];
  });
  return [...kept, ...notAmong(listed, additions).map(yamlEntry)];
}

/** One line where that can say it, and otherwise a mapping, as for a topic of several words. */
export function yamlEntry(source: FeedSource): unknown {
  const { url, topic, onBeat, discovered } = source;
  if (!/[\s:]/.test(topic ?? '')) return sourceLine(source);
  return { url, topic, ...(onBeat && { onBeat }), ...(discovered && { discovered }) };
}

export function isChanged(before: FeedSource, after: FeedSource | undefined): boolean {
  return after === undefined || sourceLine(before) !== sourceLine(after);
}

/** Another writer may have added the same feed since the list was last read. */
function notAmong(listed: FeedSource[], additions: FeedSource[]): FeedSource[] {
  const urls = new Set(listed.map(({ url }) => url));
  return additions.filter(({ url }) => !urls.has(url));
}

function editedLines(text: string, revisions: Revision[], additions: FeedSource[]): string {
  const changes = revisions.filter(({ before, after }) => isChanged(before, after));
  const byLine = new Map(changes.map(({ before, after }) => [before.line, after]));
  const lines = text.split('\n').flatMap((typed, index) => {
    if (!byLine.has(index + 1)) return [typed];
    const after = byLine.get(index + 1);
    const [, indent = '', comment = ''] = /^(\s*)\S.*?(\s+#.*)?$/s.exec(typed) ?? [];
    // After a topic, only a # with a space behind it starts a comment.
    return after ? [indent + sourceLine(after) + comment.replace(/#(?=\S)/, '# ')] : [];
  });
  const kept = lines.join('\n');
  if (additions.length === 0) return kept;
  return `${kept}${kept === '' || kept.endsWith('\n') ? '' : '\n'}${additions.map(sourceLine).join('\n')}\n`;
}

type Splice = { span: Span; text: string };

function editedOpml(opml: string, revisions: Revision[], additions: FeedSource[]): string {
  const splices: Splice[] = [];
  const arrivals = additions.map((source) => ({ topic: source.topic, tag: newTag(source) }));
  for (const [place, { tag, endTag }] of readOutlines(opml).entries()) {
    const { before, after } = revisions[place] ?? {};
    if (!before || !isChanged(before, after)) continue;
    const typed = opml.slice(...tag);
    if (after?.topic === before.topic) {
      splices.push({ span: tag, text: revisedTag(typed, before, after) });
      continue;
    }
    const isEmpty = endTag !== undefined && opml.slice(tag[1], endTag[0]).trim() === '';
    const spans: Span[] = isEmpty ? [[tag[0], endTag[1]]] : [tag, ...(endTag ? [endTag] : [])];
    splices.push(...spans.map((span) => ({ span: withOwnLine(opml, span), text: '' })));
    // In its new folder it inherits no marks, so it takes its own along.
    const moved = after && revisedTag(typed, { ...before, onBeat: undefined, discovered: undefined }, after);
    if (moved) arrivals.push({ topic: after.topic, tag: moved.replace(/\/?>$/, '/>') });
  }
  const rest = spliced(opml, splices);
  return arrivals.length > 0 ? withArrivals(rest, arrivals) : rest;
}

function newTag(source: FeedSource): string {
  const { url, title } = source;
  const tag = `<outline type="rss" text="${escaped(title ?? new URL(url).host)}" xmlUrl="${escaped(url)}"/>`;
  return revisedTag(tag, { url, title, topic: null }, source);
}

function revisedTag(tag: string, before: FeedSource, after: FeedSource): string {
  let revised = after.url === before.url ? tag : withAttribute(tag, addressAttribute(tag), after.url);
  for (const mark of ['onBeat', 'discovered'] as const) {
    const isSet = after[mark] ?? false;
    const isStated = valueSpan(tag, mark) !== undefined;
    if (isStated || isSet !== (before[mark] ?? false)) revised = withAttribute(revised, mark, String(isSet));
  }
  return revised;
}

/** The reader searches a tag for `name=`, so a title from a site must not be able to spell that. */
function escaped(value: string): string {
  return encodeXML(value).replace(/(?<=(?:^|\s)[\w:-]{1,40}\s*)=/g, '&#61;');
}

function withAttribute(tag: string, name: string, value: string): string {
  const span = valueSpan(tag, name);
  if (span) return spliced(tag, [{ span, text: escaped(value) }]);
  return tag.replace(/\s*\/?>$/, (end) => ` ${name}="${escaped(value)}"${end}`);
}

/** Each goes at the end of the folder for its topic, which is made if there is none. */
function withArrivals(text: string, arrivals: { topic: string | null; tag: string }[]): string {
  const opml = withBody(text);
  const outlines = allOutlines(opml);
  // What is put in a marked folder would take its mark.
  const folders = outlines.filter(
    ({ address, endTag, onBeat, discovered }) => !address && endTag && !onBeat && !discovered,
  );
  const step = /^([ \t]+)</m.exec(opml)?.[1] ?? '  ';
  const bare = withoutComments(opml);
  const isLeftOpen = outlines.some(({ tag, endTag }) => !endTag && !opml.slice(...tag).endsWith('/>'));
  const bodyEnd = bare.search(/<\/body>\s*(?:<\/opml>\s*)?$/i);
  // At the end of a file that leaves a folder open, a feed would fall into that folder.
  const topLevel = bodyEnd >= 0 && !isLeftOpen ? bodyEnd : (outlines[0]?.tag[0] ?? bare.search(/<\/opml>|$/i));

  const splices = [...groupedBy(arrivals, ({ topic }) => topic)].map(([topic, group]) => {
    const tags = group.map(({ tag }) => tag);
    const folder =
      topic === null
        ? undefined
        : folders.find((one) => topicName(one.title) === topic && topicName(one.topic) === topic);
    if (folder?.endTag) return linesBefore(opml, folder.endTag[0], tags, step);
    return linesBefore(opml, topLevel, topLevelLines(topic, tags, step), opml.startsWith('</', topLevel) ? step : '');
  });
  return spliced(opml, splices);
}

function withBody(opml: string): string {
  return opml.replace(/^([ \t]*)<body\s*\/>|<body\s*\/>/im, '$1<body>\n$1</body>');
}

function topLevelLines(topic: string | null, tags: string[], step: string): string[] {
  if (topic === null) return tags;
  if (UNTITLED_FOLDER.test(topic)) return tags.map((tag) => withAttribute(tag, 'category', topic));
  return [`<outline text="${escaped(topic)}">`, ...tags.map((tag) => step + tag), '</outline>'];
}

/** Puts lines before the tag at `offset`, indented by `step` more than it is. */
function linesBefore(opml: string, offset: number, lines: string[], step: string): Splice {
  const lead = opml.slice(opml.lastIndexOf('\n', offset - 1) + 1, offset);
  if (lead.trim() !== '') return { span: [offset, offset], text: lines.map((line) => line.trim()).join('') };
  const lineStart = offset - lead.length;
  return { span: [lineStart, lineStart], text: lines.map((line) => `${lead}${step}${line}\n`).join('') };
}

/** The span with its indentation and line end, if nothing else stands on its line. */
function withOwnLine(opml: string, [from, to]: Span): Span {
  const [lineStart, lineEnd] = [opml.lastIndexOf('\n', from) + 1, opml.indexOf('\n', to)];
  const isAlone = lineEnd >= 0 && (opml.slice(lineStart, from) + opml.slice(to, lineEnd)).trim() === '';
  return isAlone ? [lineStart, lineEnd + 1] : [from, to];
}

function spliced(text: string, splices: Splice[]): string {
  const pieces: string[] = [];
  let copied = 0;
  for (const { span, text: inserted } of splices.toSorted((a, b) => a.span[0] - b.span[0])) {
    pieces.push(text.slice(copied, span[0]), inserted);
    copied = span[1];
  }
  return pieces.join('') + text.slice(copied);
}
