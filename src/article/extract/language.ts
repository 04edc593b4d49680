const UNDETERMINED = new Set(['und', 'mul', 'zxx']);

/** The first value that names a language, as a canonical BCP 47 tag. Open Graph writes `en_GB`; headers list several. */
export function firstLanguage(values: (string | undefined)[]): string | null {
  return values.map(languageTag).find((tag) => tag !== undefined) ?? null;
}

function languageTag(value = ''): string | undefined {
  const written = value.split(/[,;]/, 1)[0]?.trim().replaceAll('_', '-') ?? '';
  // "english" is well formed by the grammar, but only codes of two or three letters are assigned.
  if (!/^[a-z]{2,3}(?:-|$)/i.test(written)) return undefined;
  try {
    const { language, baseName } = new Intl.Locale(written);
    return !language || UNDETERMINED.has(language) ? undefined : baseName;
  } catch {
    return undefined;
  }
}
