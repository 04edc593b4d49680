/** A guess that needs no tokenizer and leans high, since Ollama cuts an over-long prompt without a word. */
export function estimateTokens(text: string): number {
  let tokens = 0;
  for (const character of text) tokens += tokensOf(character);
  return Math.ceil(tokens);
}

/** How far back a cut may move to fall between words. Some scripts have no spaces at all. */
const MAX_WORD_CHARACTERS = 15;

/** The start of a text, with an ellipsis, estimated at no more than `maxTokens`. */
export function clipToTokens(text: string, maxTokens: number): string {
  let tokens = 0;
  let end = 0;
  for (const character of text) {
    tokens += tokensOf(character);
    if (tokens > maxTokens) {
      const space = text.lastIndexOf(' ', end);
      return end === 0 ? '' : `${text.slice(0, space > 0 && end - space <= MAX_WORD_CHARACTERS ? space : end)}…`;
    }
    if (tokens + tokensOf('…') <= maxTokens) end += character.length;
  }
  return text;
}

function tokensOf(character: string): number {
  if (character === ' ' || (character >= 'a' && character <= 'z')) return 0.25;
  // Many tokenizers split numbers into single digits.
  if (character === '\n' || (character >= '0' && character <= '9')) return 1;
  // Capitals and punctuation, then accented Latin, Greek, Cyrillic, Hebrew and Arabic.
  if (character < '\u0800') return 0.5;
  // Indic and East Asian scripts, then emoji.
  return character.length === 1 ? 1 : 3;
}
