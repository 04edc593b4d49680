import { clipToTokens } from '../../llm/tokens.ts';

/** Enough for any real headline. */
export const HEADLINE_TOKENS = 60;
export const PUBLISHER_TOKENS = 10;

/** A shorter scrap of a summary tells a model nothing. */
const MIN_EXCERPT_TOKENS = 8;

/** No token is estimated at more characters than this, so text beyond it need not be cleaned. */
const MAX_CHARACTERS_PER_TOKEN = 8;

/** Outside text as one line that cannot open or close a tag, start a row or add a column. */
export function field(text: string, maxTokens: number): string {
  const line = text
    .trimStart()
    .slice(0, maxTokens * MAX_CHARACTERS_PER_TOKEN)
    // Unicode's tag characters spell out text that people cannot see and models can read.
    .replace(/[\u{E0000}-\u{E007F}\p{Surrogate}]/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/[<＜](?! ?[\d\p{Sc}])/gu, '‹')
    .replaceAll('|', '/');
  return clipToTokens(line.trim(), maxTokens);
}

export function excerpt(text: string, maxTokens: number): string {
  return maxTokens < MIN_EXCERPT_TOKENS ? '' : field(text, maxTokens);
}

export function row(...fields: string[]): string {
  return fields.filter((each) => each !== '').join(' | ');
}

export function block(tag: string, lines: string[]): string {
  return `<${tag}>\n${lines.join('\n') || '(none)'}\n</${tag}>`;
}

export function age(hours: number): string {
  return hours < 48 ? `${Math.max(0, Math.round(hours))}h ago` : `${Math.round(hours / 24)}d ago`;
}
