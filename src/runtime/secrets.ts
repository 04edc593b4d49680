import { MASK, shownAddress } from './feed-secrets.ts';

/** Replaces every secret in a text. */
export type Redact = (text: string) => string;

/** Shorter values, such as the "ollama" that stands in for a local key, would also match ordinary words. */
const MIN_SECRET_CHARACTERS = 7;

/** Secrets that can be told by their form, so that they are caught even when they are not our own settings. */
const SECRET_FORMS = [
  /\bAIza[\w-]{30,}/g, // Gemini keys, old form
  /\bAQ\.[\w-]{20,}/g, // Gemini keys, new form
  /\beyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]{8,}/g, // session tokens
  /(?<=:\/\/[^\s/:@"]{0,200}:)[^\s/@"]{1,200}(?=@)/g, // a password inside a URL
  /(?<=[?&](?:api[_-]?key|key|token|access[_-]?token|auth|secret|password)=)[^\s&"\\]+/gi, // a key in a link
];

export function createRedactor(secrets: readonly (string | undefined)[]): Redact {
  const spellings = secrets
    .filter((secret) => secret !== undefined)
    .filter((secret) => secret.length >= MIN_SECRET_CHARACTERS)
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)])
    .sort((a, b) => b.length - a.length);
  return (text) =>
    [...spellings, ...SECRET_FORMS].reduce<string>((rest, secret) => rest.replaceAll(secret, MASK), text);
}

/** A copy of plain data with every string in it redacted. Whatever is named `feedUrl` may be a private feed. */
export function redactDeep<T>(data: T, redact: Redact): T {
  return JSON.parse(
    JSON.stringify(data, (key, value: unknown) =>
      typeof value === 'string' ? redact(key === 'feedUrl' ? shownAddress(value) : value) : value,
    ),
  );
}
