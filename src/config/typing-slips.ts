import { type SettingKey, settingNamed } from './schema.ts';

// People type `defaultTag: #Leipzig`, and paste from pages and word processors. YAML and .env would misread such lines
// or refuse them in their own jargon, so they are first rewritten as what was meant. Every line keeps its number.

/** Sentences, in which any character may stand. */
const PROSE: (SettingKey | undefined)[] = ['beat', 'postTemplate'];
/** Lists whose entries may be hashtags. */
const TERM_LISTS: (SettingKey | undefined)[] = ['tags', 'keywords', 'exclude'];

/** Nobody types a longer line, and the patterns below would be slow on one. */
const MAX_TYPED_CHARACTERS = 2000;
const TAB = '  ';
const ZERO_WIDTH = /[\u200B\u2060\uFEFF]/g;
const CURLY_QUOTED = /^(?:[“„”]([^“„”"]*)[“”"]|"([^“„”"]*)[“”](?!.*")|[‘‚’]([^‘‚]*)[‘’'])(?=\s+#|$)/;
/** A # with a space after it always starts a comment. */
const COMMENT = /(?:^|\s+)#+(?:\s.*)?$/;
const BLOCK_TEXT_HEADER = /^[|>][+\d-]{0,2}(?:\s+#.*)?$/;

/** The value that was meant and the comment after it, if the format would read the text otherwise. */
function meantValue(key: SettingKey | undefined, typed: string): { value: string; comment: string } | undefined {
  const [quoted, ...inner] = CURLY_QUOTED.exec(typed) ?? [];
  if (quoted) return { value: inner.join(''), comment: typed.slice(quoted.length) };
  const value = typed.replace(COMMENT, '');
  const meant = { value, comment: typed.slice(value.length) };
  if (value === '' || /^["'`]/.test(value)) return undefined;
  if (PROSE.includes(key)) return /#|:(?:\s|$)|^[[{*&!%@,?-]/.test(value) ? meant : undefined;
  if (value.startsWith('[')) return undefined;
  // `defaultTag: Leipzig #my city` holds a comment, so only a value that is all hashtags is taken whole.
  if (key === 'defaultTag') return /^#[^\s#]+(?:[\s,]+#[^\s#]+)*$/.test(value) ? meant : undefined;
  if (key === 'tags' && /^[^\s#]+(?:\s+#[^\s#]+)+$/.test(value)) return meant;
  if (TERM_LISTS.includes(key) && /(?:^|,\s*|\S)#/.test(value)) return meant;
  // A cron expression, a wildcard domain and a handle start with signs that YAML keeps for itself.
  const [, signed, comment = ''] = /^((?:\*[\s/.]|@).*?)(\s+#.*)?$/.exec(typed) ?? [];
  return signed ? { value: signed, comment } : undefined;
}

export function mendYaml(source: string): string {
  const lines = source.split('\n').map(withPlainIndent);
  const topDepth = lines.find((line) => /^ *\w/.test(line))?.search(/\S/);
  let key: SettingKey | undefined;
  let blockTextDepth: number | undefined;
  return lines
    .map((line, index) => {
      const depth = line.search(/\S/);
      if (depth < 0 || (blockTextDepth !== undefined && depth > blockTextDepth)) return line;
      blockTextDepth = undefined;
      if (line.length > MAX_TYPED_CHARACTERS) return line;
      // An example that was copied from a Markdown page brings its fence along.
      if (/^```\w*\s*$/.test(line)) return '';
      const { lead, name, typed } = partsOf(line);
      if (lead.trim() === '') return line;
      if (name) key = depth === topDepth ? settingNamed(name) : name === 'hashtags' ? 'tags' : undefined;
      if (BLOCK_TEXT_HEADER.test(typed)) blockTextDepth = lead.search(name ? /[^\s-]/ : /-/);
      const meant = meantValue(key, typed);
      if (!meant || goesOnBelow(lines, index, name !== undefined)) return `${lead}${withQuotedEntries(typed)}`;
      return `${lead}${JSON.stringify(meant.value)}${meant.comment.replace(/^\s/, ' ')}`;
    })
    .join('\n');
}

function withPlainIndent(line: string): string {
  return line.replace(/^[\s\u200B\u2060]+/, (indent) =>
    indent.replace(ZERO_WIDTH, '').replaceAll('\t', TAB).replace(/\s/g, ' '),
  );
}

/** `lead` is the indent, a list's dash and the key, with plain spaces. `typed` is the rest. */
function partsOf(line: string): { lead: string; name: string | undefined; typed: string } {
  // No setting's line is valid as `port:80` or `port = 80`, so these can only mean `port: 80`.
  const tidy = line.replace(/^([\w-]+)\s*(?:[=：]|:(?=\S))\s*/, (whole, name) =>
    settingNamed(name) ? `${name}: ` : whole,
  );
  const [lead = '', name] = /^ *(?:-\s+)?(?:([\w-]+)\s*:(?:\s+|$))?/.exec(tidy) ?? [];
  const typed = tidy.slice(lead.length).replace(/[^\S ]+(?=#)|\u200B+$/g, (space) => (space.trim() ? '' : ' '));
  return { lead: lead.replace(/[^\S\t]/g, ' '), name, typed: typed.trimEnd() };
}

/** Whether the value is on the lines below, or continues there. */
function goesOnBelow(lines: string[], index: number, hasKey: boolean): boolean {
  const column = lines[index]?.search(hasKey ? /[^\s-]/ : /\S/) ?? 0;
  let below = index + 1;
  while (/^\s*(?:#|$)/.test(lines[below] ?? 'end')) below++;
  const next = lines[below] ?? '';
  return next.search(/\S/) > column || (hasKey && next.search(/(?<=^ *)-\s/) === column);
}

/** In a list on one line, such as `[#one, “two”]`. */
function withQuotedEntries(typed: string): string {
  if (!typed.startsWith('[') || /["']/.test(typed)) return typed;
  return typed.replace(
    /(?<=[[,])\s*(?:((?:#|\*\.)[^\s,\]]+)|[“„‘‚]([^“„”‘]*?)[”“’‘])(?=\s*[,\]])/g,
    (_entry, signed, quoted) => ` ${JSON.stringify(signed ?? quoted)}`,
  );
}

export function mendEnv(source: string): string {
  return source.replace(/^([^\S\n]*(?:export +)?(\w+)[^\S\n]*=)(.*)$/gm, (line, lead, name, typed) => {
    const key = settingNamed(name);
    const meant = key && line.length <= MAX_TYPED_CHARACTERS && meantValue(key, typed.trim());
    return meant ? `${lead}${envValue(meant.value)}` : line;
  });
}

/** A value as .env must hold it. That format has no escapes, so the quotes are of a kind that the value lacks. */
export function envValue(value: string): string {
  const quote = /^[\w.:/@+-]*$/.test(value) ? '' : (["'", '`'].find((mark) => !value.includes(mark)) ?? '"');
  return `${quote}${value}${quote}`;
}
